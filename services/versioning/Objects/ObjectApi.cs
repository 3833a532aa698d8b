using Grpc.Core;
using Plm.Platform.Text;
using Plm.Versioning.Folders;
using Plm.Versioning.Structures;
using Plm.Versioning.V1;

namespace Plm.Versioning.Objects;

internal sealed class ObjectApi(
    Database database, AccessGate gate, Finder finder, NewVersions newVersions, Resolver resolver, Limits limits)
    : ObjectService.ObjectServiceBase
{
    private const int ObjectsPerMessage = 500;

    public override Task<CreateObjectsResponse> CreateObjects(
        CreateObjectsRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            limits.CheckObjects(request.Objects.Count);
            var folder = await FolderStore.HoldAsync(session, request.Folder);
            var created = await newVersions.CreateAsync(session, request.Objects, folder);
            return new CreateObjectsResponse { Objects = { await AnswerAsync(session, created) } };
        });

    public override async Task GetObjects(
        GetObjectsRequest request, IServerStreamWriter<GetObjectsResponse> responseStream, ServerCallContext context)
    {
        var versions = await database.ReadAsync(Call.Of(context), async session =>
        {
            var found = await finder.ReadAsync(session, request.Objects, request.AllowMissing);
            var versions = request.Recursive ? await WithDescendantsAsync(session, found.Named) : found.Named;
            if (request.AllRevisions)
            {
                var masterIds = versions.Select(version => version.MasterId);
                var all = await VersionStore.LoadAsync(session, masterIds, Finder.ViewerOf(session.Call));
                versions = await gate.FilterAsync(session.Call, Permissions.Read, all);
            }

            return await finder.PresentAsync(session, versions);
        });
        foreach (var chunk in versions.Chunk(ObjectsPerMessage))
        {
            await responseStream.WriteAsync(new() { Objects = { chunk } }, context.CancellationToken);
        }
    }

    public override Task<CheckOutResponse> CheckOut(CheckOutRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var versions = (await finder.LockAsync(session, request.Objects)).Named;
            versions.ForEach(version => version.RequireEditable("check out"));
            await gate.RequireAsync(session.Call, Permissions.Modify, versions);
            await CheckOuts.OpenAsync(session, versions);
            return new CheckOutResponse { Objects = { await AnswerAsync(session, versions) } };
        });

    public override Task<CheckInResponse> CheckIn(CheckInRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var versions = (await finder.LockAsync(session, request.Objects)).Named;
            versions.ForEach(version => version.RequireWorkingCopy("check in"));
            await gate.RequireAsync(session.Call, Permissions.Modify, versions);
            await CheckOuts.KeepAsync(session, versions, Names.Prose("the note", request.Note));
            return new CheckInResponse { Objects = { await AnswerAsync(session, versions) } };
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
            await CheckOuts.DiscardAsync(session, versions);
            return new UndoCheckOutResponse { Objects = { await AnswerAsync(session, versions) } };
        });

    public override Task<ReviseResponse> Revise(ReviseRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var revised = await newVersions.ReviseAsync(session, await finder.LockAsync(session, request.Objects));
            return new ReviseResponse { Objects = { await AnswerAsync(session, revised) } };
        });

    public override Task<ListTypesResponse> ListTypes(ListTypesRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
            new ListTypesResponse { Types_ = { await VersionStore.ListTypesAsync(session, includeAbstract: true) } });

    private async Task<List<ObjectVersion>> WithDescendantsAsync(Session session, List<ObjectVersion> tops)
    {
        var graph = await resolver.DescendAsync(session, tops, VersionPicker.Latest);
        if (graph.Nodes.Any(node => node.IsRestricted))
        {
            throw new RefusalException(ErrorReason.NotAuthorized, "The structure has parts that you may not read.");
        }

        var versions = tops.Concat(graph.Nodes.Select(node => node.Version!))
            .DistinctBy(version => version.Id).ToList();
        limits.CheckObjects(versions.Count);
        return versions;
    }

    private async Task<List<ObjectVersion>> AnswerAsync(Session session, List<ObjectVersion> written) =>
        await finder.PresentAsync(
            session, await VersionStore.ReloadAsync(session, written, Finder.ViewerOf(session.Call)));
}
