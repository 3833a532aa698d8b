using Google.Protobuf.Collections;
using Grpc.Core;
using Plm.Access.V1;
using Plm.Platform.Events;
using Plm.Platform.Hooks;
using Plm.Versioning.Catalog;
using Plm.Versioning.Editing;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Folders;

internal sealed class FolderApi(
    Database database,
    AccessGate gate,
    Guards guards,
    Finder finder,
    Locker locker,
    FolderEditor editor,
    ReservationCheck reservations,
    Peers peers)
    : FolderService.FolderServiceBase
{
    public override Task<CreateFolderResponse> CreateFolder(CreateFolderRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
            new CreateFolderResponse { Folder = (await editor.CreateAsync(session, request)).ToMessage() });

    public override Task<MoveFolderResponse> MoveFolder(MoveFolderRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var move = await BeginAsync(session);
            return new MoveFolderResponse { Changes = { await editor.MoveAsync(session, request, move) } };
        });

    public override Task<DeleteFolderResponse> DeleteFolder(DeleteFolderRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            await editor.DeleteAsync(session, request.Path);
            return new DeleteFolderResponse();
        });

    public override async Task<ListFoldersResponse> ListFolders(ListFoldersRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var wanted = await database.ReadAsync(call, async session =>
        {
            var tree = await FolderStore.ReadTreeAsync(session);
            var parent = request.Parent.Length > 0
                ? await KnownFolders.GetAsync(session, gate, tree, request.Parent)
                : null;
            return tree.All.Where(folder => parent is null || folder.ParentId == parent.Id);
        });
        var (page, next) = new Page(request.PageSize, request.PageToken)
            .Cut(await Locator.ReadableAsync(call, gate, [.. wanted]), folder => folder.Path);
        return new() { Folders = { page.Select(folder => folder.ToMessage()) }, NextPageToken = next };
    }

    public override Task<LocateResponse> Locate(LocateRequest request, ServerCallContext context) =>
        Checked(request.Entries, "entries").Any(entry => entry.Domain.Length > 0)
            ? throw Refuse.Invalid("Only objects and folders have a place.")
            : database.ReadAsync(Call.Of(context), async session =>
                new LocateResponse { Places = { await Locator.LocateAsync(session, request, finder, gate) } });

    public override Task<MoveObjectsResponse> MoveObjects(MoveObjectsRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var move = await BeginAsync(session);
            var folder = await KnownFolders.GetForAsync(
                session, gate, move.Tree, request.Folder, Permissions.CreateByMove);
            await gate.RequireAsync(session.Call, Permissions.CreateByMove, [folder.Governed]);
            var versions = (await locker.LockObjectsAsync(session, request.Objects.ToModel())).Named;
            var moves = versions.ConvertAll(version => (
                new DomainHolder { Object = ObjectRef.ToVersion(version.Id.Value) },
                Placement.After(new(version.Master.DomainId, version.Filing.InheritsDomain), movedInto: folder)));
            var changes = await move.RunAsync(moves, Permissions.ChangeContext);
            await FilingStore.MoveAsync(session, versions, folder.Id);
            await VersionStore.TouchAsync(session, versions);
            await session.LogAsync(
                "moved",
                versions.Select(v => v.ToSubject()),
                new Dictionary<string, string> { ["folder"] = folder.Path });
            return new MoveObjectsResponse { Changes = { changes } };
        });

    public override Task<AssignDomainResponse> AssignDomain(AssignDomainRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            if (Checked(request.Targets, "targets").Any(target => target.Domain.Length > 0))
            {
                throw Refuse.Invalid("Only objects and folders are assigned to a domain. Move a domain instead.");
            }

            var move = await BeginAsync(session);
            var placement = request.Domain.Length > 0
                ? new(move.Domains.Get(request.Domain).Id, Inherits: false)
                : new Placement(DomainId: null, Inherits: true);
            var moves = request.Targets.Select(target => (target, placement)).ToList();
            return new AssignDomainResponse
            {
                Changes = { await move.RunAsync(moves, Permissions.ChangeDomain) },
            };
        });

    public override Task<ReplaceDomainsResponse> ReplaceDomains(
        ReplaceDomainsRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var sources = Checked(request.Sources, "sources");
            var targets = Checked(request.Targets, "targets");
            if (sources.Count != 1 && sources.Count != targets.Count)
            {
                throw Refuse.Field(
                    "sources", $"one, or one for each of the {targets.Count} targets", $"{sources.Count}");
            }

            if (targets.Count > 1 && targets.Any(target => target.Domain.Length > 0))
            {
                throw Refuse.Invalid("A domain must be the only target.");
            }

            var move = await BeginAsync(session);
            var ids = await DomainsOfAsync(session, sources, move);
            var moves = targets.Select(
                (target, i) => (target, new Placement(ids[ids.Length == 1 ? 0 : i], Inherits: true)));
            return new ReplaceDomainsResponse
            {
                Changes =
                {
                    targets[0].Domain.Length > 0
                        ? await MoveDomainAsync(session.Call, request, move.Domains, move.Domains[ids[0]])
                        : await move.RunAsync([.. moves], Permissions.ChangeDomain),
                },
            };
        });

    private static RepeatedField<DomainHolder> Checked(RepeatedField<DomainHolder> holders, string field) =>
        holders.Count > 0
        && holders.All(
            one => new[] { one.Object is not null, one.Folder.Length > 0, one.Domain.Length > 0 }.Count(true) == 1)
            ? holders
            : throw Refuse.Invalid($"Give one or more {field}, each with exactly one of object, folder and domain.");

    private async Task<DomainMove> BeginAsync(Session session)
    {
        var domains = await DomainPaths.FetchAsync(peers, session.Call);
        var tree = await FolderStore.LockTreeAsync(session);
        return new(session, tree, domains, gate, guards, locker, reservations);
    }

    private async Task<long[]> DomainsOfAsync(
        Session session, RepeatedField<DomainHolder> sources, DomainMove move)
    {
        var objects = await finder.GetAsync(session, sources.Select(one => one.Object).OfType<ObjectRef>().ToModel());
        return sources.Column(source => source switch
        {
            { Object: not null } => objects[source.Object.ToModel()].Master.DomainId,
            { Folder.Length: > 0 } => move.Tree[source.Folder].DomainId,
            _ => ParentOf(move.Domains.Get(source.Domain)),
        });

        static long ParentOf(Domain domain) => domain.ParentId > 0
            ? domain.ParentId
            : throw Refuse.Invalid("The root domain lies in no domain, so it cannot be a source.");
    }

    private async Task<List<DomainChange>> MoveDomainAsync(
        Call call, ReplaceDomainsRequest request, DomainPaths domains, string parent)
    {
        var domain = domains.Get(request.Targets[0].Domain);
        await new DomainService.DomainServiceClient(peers.As(call))
            .MoveDomainAsync(new() { Path = domain.Path, Parent = parent, DryRun = request.DryRun });
        var change = new DomainChange
        {
            Name = domain.Path,
            Type = "domain",
            PreviousDomain = domains[domain.ParentId],
            Domain = parent,
            InheritsDomain = true,
        };
        return change.PreviousDomain == parent ? [] : [change];
    }
}
