using Grpc.Core;
using Plm.Platform.Events;
using Plm.Platform.Text;
using Plm.Versioning.Objects;
using Plm.Versioning.V1;

namespace Plm.Versioning.Views;

internal sealed class ViewApi(Database database, Finder finder, ViewVersions viewVersions) : ViewService.ViewServiceBase
{
    public override Task<CreateViewResponse> CreateView(CreateViewRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            await session.LockAsync("views");
            var (tree, name) = (await ViewTree.LoadAsync(session), Names.Label("the view's name", request.Name));
            var parent = request.Parent.Length > 0 ? tree.Parse(request.Parent) : "";
            tree.Insert(name, parent, (request.Child, request.AboveAllChildren) switch
            {
                ("", false) => [],
                ("", true) when parent.Length > 0 => [.. tree.Describe(parent).Children],
                (_, false) => [tree.Parse(request.Child)],
                _ => throw Refuse.Invalid("A view goes above one child, or above all of a parent's."),
            });
            await tree.SaveAsync(session);
            await session.LogAsync("created", "view", name);
            return new CreateViewResponse { View = tree.Describe(name) };
        });

    public override async Task<ListViewsResponse> ListViews(ListViewsRequest request, ServerCallContext context)
    {
        var tree = await database.ReadAsync(Call.Of(context), ViewTree.LoadAsync);
        var names = request.Names.Count > 0 ? request.Names.Select(tree.Parse) : tree.Names;
        return new()
        {
            Views = { names.Select(tree.Describe).Where(view => !request.OnlyRoots || view.Parent.Length == 0) },
        };
    }

    public override async Task<RelateViewsResponse> RelateViews(RelateViewsRequest request, ServerCallContext context)
    {
        var tree = await database.ReadAsync(Call.Of(context), ViewTree.LoadAsync);
        var (view, other) = (tree.Chain(tree.Parse(request.View)), tree.Chain(tree.Parse(request.Other)));
        return new()
        {
            Above = view.Skip(1).Contains(other[0]),
            Below = other.Skip(1).Contains(view[0]),
            SameTree = view[^1] == other[^1],
        };
    }

    public override Task<ListEligibleViewsResponse> ListEligibleViews(
        ListEligibleViewsRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            var tree = await ViewTree.LoadAsync(session);
            var found = await finder.ReadAsync(session, [request.Object ?? new()]);
            var revisions = found.Revisions[found.Named[0].MasterId].ToList();
            return new ListEligibleViewsResponse
            {
                Views = { tree.Names.Where(view => tree.Obstacle(found.Named[0], view, revisions) is null) },
            };
        });

    public override Task<CreateViewVersionsResponse> CreateViewVersions(
        CreateViewVersionsRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, session => viewVersions.CreateAsync(session, request));

    public override Task<ListOutOfDateResponse> ListOutOfDate(
        ListOutOfDateRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), session => viewVersions.ListOutOfDateAsync(session, request));
}
