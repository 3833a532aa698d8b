using Grpc.Core;
using Plm.Platform.Events;
using Plm.Platform.Text;
using Plm.Versioning.Catalog;
using Plm.Versioning.Editing;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Views;

internal sealed class ViewApi(
    Database database, Finder finder, Presenter presenter, ViewBranching branching, OutOfDateList outOfDate)
    : ViewService.ViewServiceBase
{
    public override Task<CreateViewResponse> CreateView(CreateViewRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var tree = await ViewStore.LockAsync(session);
            var name = Names.Label("the view's name", request.Name);
            ViewName? parent = request.Parent.Length > 0 ? tree.Parse(request.Parent) : null;
            ViewName[] children = (request.Child, request.AboveAllChildren) switch
            {
                ("", false) => [],
                ("", true) when parent is { } above => [.. tree.ChildrenOf(above)],
                (_, false) => [tree.Parse(request.Child)],
                _ => throw Refuse.Invalid("A view goes above one child, or above all of a parent's."),
            };
            var view = tree.Insert(name, parent, children);
            await ViewStore.SaveAsync(session, tree);
            await ViewStore.EnsureOwnKeyAsync(session, view);
            await session.LogAsync("created", "view", name);
            return new CreateViewResponse { View = await ShowAsync(session, view) };
        });

    public override Task<RenameViewResponse> RenameView(RenameViewRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var view = await ViewRenaming.RenameAsync(session, request.View, request.Name);
            return new RenameViewResponse { View = await ShowAsync(session, view) };
        });

    public override Task<DeleteViewResponse> DeleteView(DeleteViewRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var tree = await ViewStore.LockAsync(session);
            var view = tree.Parse(request.View);
            tree.Remove(view);
            await ViewStore.LockViewAsync(session, view);
            if (await CatalogUseStore.InViewAsync(session, view) is { } version)
            {
                throw Refuse.Cannot(
                    ErrorReason.InUse, "delete", view.Text, $"{version} is in it", "Delete its versions first.");
            }

            await ViewStore.DeleteAsync(session, view);
            await ViewStore.SaveAsync(session, tree);
            await session.LogAsync("deleted", "view", view.Text);
            return new DeleteViewResponse();
        });

    public override Task<ListViewsResponse> ListViews(ListViewsRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            var tree = await ViewStore.LoadAsync(session);
            var keys = await ViewStore.KeysAsync(session);
            var named = request.Names.Count > 0 ? request.Names.Select(tree.Parse) : tree.All;
            var views = named.Where(view => !request.OnlyRoots || tree.ParentOf(view) is null);
            return new ListViewsResponse { Views = { views.Select(view => MessageOf(view, tree, keys[view])) } };
        });

    public override async Task<RelateViewsResponse> RelateViews(RelateViewsRequest request, ServerCallContext context)
    {
        var tree = await database.ReadAsync(Call.Of(context), ViewStore.LoadAsync);
        var view = tree.Parse(request.View);
        var other = tree.Parse(request.Other);
        return new()
        {
            Above = tree.Above(view).Contains(other),
            Below = tree.Above(other).Contains(view),
            SameTree = tree.Chain(view)[^1] == tree.Chain(other)[^1],
        };
    }

    public override Task<ListEligibleViewsResponse> ListEligibleViews(
        ListEligibleViewsRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            var tree = await ViewStore.LoadAsync(session);
            var found = await finder.GetAsync(session, [request.Object.ToModel()]);
            var version = found.Named[0];
            var revisions = found.Revisions[version.MasterId].ToList();
            var eligible = tree.All.Where(view => tree.Obstacle(version, view, revisions) is null);
            return new ListEligibleViewsResponse { Views = { eligible.Select(view => view.Text) } };
        });

    public override Task<CreateViewVersionsResponse> CreateViewVersions(
        CreateViewVersionsRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var choices = new MergeChoices(request.Choices);
            var plan = await branching.PlanAsync(
                session, request.Objects.ToModel(), request.View, request.Start, choices);
            var conflicts = await presenter.ShowConflictsAsync(session, choices);
            if (conflicts.Count > 0)
            {
                return request.DryRun
                    ? new CreateViewVersionsResponse { Conflicts = { conflicts } }
                    : throw Presenter.ConflictRefusal(conflicts, otherProblems: []);
            }

            var created = await branching.SaveAsync(session, plan, request.WithoutRanges);
            return new CreateViewVersionsResponse { Objects = { await presenter.ShowWrittenAsync(session, created) } };
        });

    public override Task<ListOutOfDateResponse> ListOutOfDate(
        ListOutOfDateRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), session => outOfDate.ListAsync(session, request));

    private static async Task<View> ShowAsync(Session session, ViewName view) =>
        MessageOf(view, await ViewStore.LoadAsync(session), (await ViewStore.KeysAsync(session))[view]);

    private static View MessageOf(ViewName view, ViewTree tree, string key) => new()
    {
        Name = view.Text,
        Key = key,
        Parent = tree.ParentOf(view)?.Text ?? "",
        Ancestors = { tree.Above(view).Select(other => other.Text) },
        Children = { tree.ChildrenOf(view).Select(other => other.Text) },
        Descendants = { tree.Below(view).Select(other => other.Text) },
    };
}
