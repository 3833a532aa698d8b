using Grpc.Core;
using Plm.Platform.Events;
using Plm.Versioning.Iterations;
using Plm.Versioning.Sandboxes;
using Plm.Versioning.Search;
using Plm.Versioning.Structures;
using Plm.Versioning.Types;
using Plm.Versioning.V1;

namespace Plm.Versioning.Objects;

internal sealed class ObjectApi(
    Database database,
    AccessGate gate,
    Finder finder,
    NewVersions newVersions,
    WorkingCopies copies,
    ObjectEditor editor,
    Identities identities,
    Deletion deletion,
    ObjectSearch search,
    Resolver resolver,
    Limits limits)
    : ObjectService.ObjectServiceBase
{
    public override Task<CreateObjectsResponse> CreateObjects(
        CreateObjectsRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            limits.CheckObjects(request.Objects.Count);
            var sandbox = request.Sandbox.Length > 0
                ? (await SandboxStore.LockAsync(session, request.Sandbox)).Name
                : "";
            var created = await newVersions.CreateAsync(session, request.Objects, request.Folder, sandbox);
            if (sandbox.Length > 0)
            {
                await SandboxStore.RecordCopiesAsync(session, created, "", "");
            }

            return new CreateObjectsResponse { Objects = { await finder.AnswerAsync(session, created) } };
        });

    public override async Task GetObjects(
        GetObjectsRequest request, IServerStreamWriter<GetObjectsResponse> responseStream, ServerCallContext context)
    {
        var versions = await database.ReadAsync(Call.Of(context), async session =>
        {
            if (request.Brief)
            {
                return request is { AllowMissing: true, LatestReadable: false, Recursive: false, AllRevisions: false }
                    ? await finder.ReadBrieflyAsync(session, request.Objects)
                    : throw Refuse.Invalid("brief goes with allow_missing, and with no other option.");
            }

            var found = request.LatestReadable
                ? await finder.ReadLatestReadableAsync(session, request.Objects, request.AllowMissing)
                : await finder.ReadAsync(session, request.Objects, request.AllowMissing);
            var versions = request.Recursive
                ? await WithDescendantsAsync(session, found.Named, request.Objects)
                : found.Named;
            if (request.AllRevisions)
            {
                var masterIds = versions.Select(version => version.MasterId);
                var all = await VersionStore.LoadAsync(session, masterIds, Finder.ViewerOf(session.Call));
                versions = await gate.FilterAsync(session.Call, Permissions.Read, all);
            }

            return await finder.PresentAsync(session, versions);
        });
        await responseStream.WritePartsAsync(new(), part => part.Objects, versions);
    }

    public override Task<CheckOutResponse> CheckOut(CheckOutRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var versions = (await finder.LockAsync(session, request.Objects)).Named;
            versions.ForEach(version => version.RequireEditable("check out"));
            await gate.RequireAsync(session.Call, Permissions.Modify, versions);
            await WorkingCopies.OpenAsync(session, versions);
            await session.LogAsync("checked-out", versions.Select(version => version.ToSubject()));
            return new CheckOutResponse { Objects = { await finder.AnswerAsync(session, versions) } };
        });

    public override Task<CheckInResponse> CheckIn(CheckInRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var versions = (await finder.LockAsync(session, request.Objects)).Named;
            versions.ForEach(version => version.RequireWorkingCopy("check in", inPlace: false));
            await gate.RequireAsync(session.Call, Permissions.Modify, versions);
            await copies.KeepAsync(session, versions, request.Note, "checked-in");
            return new CheckInResponse { Objects = { await finder.AnswerAsync(session, versions) } };
        });

    public override Task<UndoCheckOutResponse> UndoCheckOut(UndoCheckOutRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var versions = (await finder.LockAsync(session, request.Objects)).Named;
            if (versions.Find(version => version.CheckedOutBy.Length == 0) is { } idle)
            {
                throw Refuse.Cannot(ErrorReason.NotCheckedOut, "undo the check-out of", idle, "there is none");
            }

            await gate.RequireAsync(session.Call, Permissions.Administer, versions.FindAll(v => !v.WorkingCopy));
            await WorkingCopies.DiscardAsync(session, versions);
            return new UndoCheckOutResponse { Objects = { await finder.AnswerAsync(session, versions) } };
        });

    public override Task<ReviseResponse> Revise(ReviseRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var found = await finder.LockAsync(session, request.Objects);
            var revised = await newVersions.ReviseAsync(session, found, request.OneOff);
            return new ReviseResponse { Objects = { await finder.AnswerAsync(session, revised) } };
        });

    public override Task<EditObjectsResponse> EditObjects(EditObjectsRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session => new EditObjectsResponse
        {
            Objects = { await finder.AnswerAsync(session, await editor.EditAsync(session, request.Edits)) },
        });

    public override Task<RenameObjectsResponse> RenameObjects(
        RenameObjectsRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session => new RenameObjectsResponse
        {
            Objects = { await finder.AnswerAsync(session, await identities.RenameAsync(session, request.Renames)) },
        });

    public override Task<DeleteObjectsResponse> DeleteObjects(
        DeleteObjectsRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
            new DeleteObjectsResponse { Objects = { await deletion.DeleteAsync(session, request) } });

    public override Task<ListLinksResponse> ListLinks(ListLinksRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            var (links, next) = new Page(request.PageSize, request.PageToken).Cut(
                await editor.ListLinksAsync(session, request.Object),
                link => $"{Page.KeyOf(link.Object.Id)} {(int)link.Kind} {Page.KeyOf(link.Document.Id)}");
            return new ListLinksResponse { Links = { links }, NextPageToken = next };
        });

    public override Task<SearchObjectsResponse> SearchObjects(
        SearchObjectsRequest request, ServerCallContext context) =>
        search.SearchAsync(Call.Of(context), request);

    public override async Task<ListTypesResponse> ListTypes(ListTypesRequest request, ServerCallContext context)
    {
        var catalog = await database.ReadAsync(Call.Of(context), TypeCatalog.LoadAsync);
        return new()
        {
            Types_ = { catalog.All.Select(type => type.ToMessage()) },
            Series = { RevisionSeries.BuiltIn.Select(series => series.Name).Union(catalog.Lists.Keys) },
        };
    }

    private async Task<List<ObjectVersion>> WithDescendantsAsync(
        Session session, List<ObjectVersion> tops, IEnumerable<ObjectRef> references)
    {
        var views = tops.Where(top => top.UpstreamId != 0).Select(top => top.View)
            .Union(references.Select(reference => reference.View.Trim()).Except([""]), StringComparer.OrdinalIgnoreCase)
            .ToList();
        var picker = views.Count <= 1
            ? VersionPicker.Latest with { View = views.FirstOrDefault("") }
            : throw Refuse.Invalid("Structures are followed down in one view at a time.");
        var graph = await resolver.DescendAsync(session, tops, picker);
        if (graph.Nodes.Any(node => node.IsRestricted))
        {
            throw new RefusalException(ErrorReason.NotAuthorized, "The structure has parts that you may not read.");
        }

        var versions = tops.Concat(graph.Nodes.Select(node => node.Version).OfType<ObjectVersion>())
            .DistinctBy(version => version.Id).ToList();
        limits.CheckObjects(versions.Count);
        return versions;
    }
}
