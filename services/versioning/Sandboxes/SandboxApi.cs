using Grpc.Core;
using Plm.Platform.Events;
using Plm.Platform.Text;
using Plm.Versioning.Catalog;
using Plm.Versioning.Editing;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Sandboxes;

internal sealed class SandboxApi(
    Database database,
    AccessGate gate,
    Peers peers,
    SandboxContents contents,
    SandboxCheckIn checkIn,
    RefreshCandidates candidates,
    CopyNavigation navigation) : SandboxService.SandboxServiceBase
{
    public override Task<CreateSandboxResponse> CreateSandbox(
        CreateSandboxRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var call = session.Call;
            var name = Names.Label("the sandbox's name", request.Name);
            var root = (await FolderStore.ReadTreeAsync(session))["/"];
            await gate.RequireAsync(call, Permissions.Create, [Governed.Of(SandboxRecord.Type, name, root.DomainId)]);

            var members = await peers.RequireUsersAsync(call, request.Members);
            var sandbox = await SandboxStore.InsertAsync(session, name, [.. members.Prepend(call.User).Distinct()]);
            await session.LogAsync("created", SandboxRecord.Type, name);
            return new CreateSandboxResponse { Sandbox = sandbox.ToMessage() };
        });

    public override Task<ChangeSandboxMembersResponse> ChangeSandboxMembers(
        ChangeSandboxMembersRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var before = await LockOwnAsync(session, request.Sandbox);
            var staying = before.Members.Except(request.Remove.Select(name => name.Trim().ToLowerInvariant()));
            var joining = await peers.RequireUsersAsync(session.Call, request.Add);
            var after = before with { Members = [.. staying.Union([before.Owner, .. joining])] };

            await SandboxStore.SaveMembersAsync(session, after);
            var alteration = new Alteration(
                SandboxRecord.Type,
                after.Name.Text,
                Before: string.Join(", ", before.Members),
                After: string.Join(", ", after.Members));
            await session.LogAsync([alteration]);
            return new ChangeSandboxMembersResponse { Sandbox = after.ToMessage() };
        });

    public override Task<DeleteSandboxResponse> DeleteSandbox(
        DeleteSandboxRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var sandbox = await LockOwnAsync(session, request.Sandbox);
            if ((await SandboxStore.WorkIdsAsync(session, sandbox)).Count > 0)
            {
                throw new RefusalException(ErrorReason.InUse, $"The sandbox {sandbox.Name} still has work in it.")
                {
                    Remedy = "Check that in, or remove it.",
                };
            }

            await SandboxStore.DeleteAsync(session, sandbox);
            await session.LogAsync("deleted", SandboxRecord.Type, sandbox.Name.Text);
            return new DeleteSandboxResponse();
        });

    public override async Task<ListSandboxesResponse> ListSandboxes(
        ListSandboxesRequest request, ServerCallContext context)
    {
        var all = await database.ReadAsync(Call.Of(context), SandboxStore.AllAsync);
        var (page, next) = new Page(request.PageSize, request.PageToken).Cut(all, sandbox => sandbox.Name.Text);
        return new() { Sandboxes = { page.Select(sandbox => sandbox.ToMessage()) }, NextPageToken = next };
    }

    public override Task<ShareResponse> Share(ShareRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
            new ShareResponse { Objects = { await contents.ShareAsync(session, request) } });

    public override Task<CheckOutToSandboxResponse> CheckOutToSandbox(
        CheckOutToSandboxRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
            new CheckOutToSandboxResponse { Objects = { await contents.CheckOutAsync(session, request) } });

    public override Task<RemoveFromSandboxResponse> RemoveFromSandbox(
        RemoveFromSandboxRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, session => contents.RemoveAsync(session, request));

    public override Task<GetSandboxBaselinesResponse> GetSandboxBaselines(
        GetSandboxBaselinesRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), session => contents.LookUpAsync(session, request));

    public override Task<ListRefreshCandidatesResponse> ListRefreshCandidates(
        ListRefreshCandidatesRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            var found = await candidates.FindAsync(session, request.Query ?? new(), request.Objects.ToModel());
            return new ListRefreshCandidatesResponse { Candidates = { found.Select(MessageOf) } };
        });

    public override Task<RefreshSandboxResponse> RefreshSandbox(
        RefreshSandboxRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var refreshed = await candidates.RefreshAsync(session, request.Query ?? new(), request.Objects.ToModel());
            return new RefreshSandboxResponse { Refreshed = { refreshed.Select(MessageOf) } };
        });

    public override Task<CheckInSandboxResponse> CheckInSandbox(
        CheckInSandboxRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, session => checkIn.RunAsync(session, request));

    public override Task<ListCopiesResponse> ListCopies(ListCopiesRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), session => navigation.ListAsync(session, request));

    private static RefreshCandidate MessageOf(Refresh refresh) =>
        new() { Shared = VersionMessages.Plain(refresh.Shared), Newer = VersionMessages.Plain(refresh.Newer) };

    private static async Task<SandboxRecord> LockOwnAsync(Session session, string name)
    {
        var sandbox = await SandboxStore.LockAsync(session, name);
        if (sandbox.Owner != session.Call.User && !session.Call.IsAdministrator)
        {
            throw new RefusalException(ErrorReason.NotAuthorized, $"Only {sandbox.Owner} manages {sandbox.Name}.");
        }

        return sandbox;
    }
}
