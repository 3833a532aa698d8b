using Grpc.Core;
using Plm.Platform.Events;
using Plm.Platform.Text;
using Plm.Versioning.Folders;
using Plm.Versioning.V1;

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
            var name = Names.Label("the sandbox's name", request.Name);
            var root = (await FolderStore.ReadTreeAsync(session))["/"].AsObject();
            await gate.RequireAsync(
                session.Call,
                Permissions.Create,
                [new()
                {
                    Number = name,
                    Type = SandboxRecord.Type,
                    TypePath = { SandboxRecord.Type },
                    DomainId = root.DomainId,
                }]);
            var members = await peers.RequireUsersAsync(session.Call, request.Members);
            var sandbox = await SandboxStore.InsertAsync(
                session, name, [.. members.Prepend(session.Call.User).Distinct()]);
            await session.LogAsync("created", SandboxRecord.Type, name);
            return new CreateSandboxResponse { Sandbox = sandbox.ToMessage() };
        });

    public override Task<ChangeSandboxMembersResponse> ChangeSandboxMembers(
        ChangeSandboxMembersRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var sandbox = await OwnAsync(session, request.Sandbox);
            string[] members =
            [
                .. sandbox.Members.Except(request.Remove.Select(name => name.Trim().ToLowerInvariant()))
                    .Union([sandbox.Owner, .. await peers.RequireUsersAsync(session.Call, request.Add)]),
            ];
            await session.ExecuteAsync($"UPDATE sandboxes SET members = {members} WHERE id = {sandbox.Id}");
            await session.LogAsync(
                [new Alteration(
                    SandboxRecord.Type, sandbox.Name, string.Join(", ", sandbox.Members), string.Join(", ", members))]);
            return new ChangeSandboxMembersResponse { Sandbox = (sandbox with { Members = members }).ToMessage() };
        });

    public override Task<DeleteSandboxResponse> DeleteSandbox(
        DeleteSandboxRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var sandbox = await OwnAsync(session, request.Sandbox);
            if ((await SandboxStore.ActiveIdsAsync(session, sandbox)).Count > 0)
            {
                throw new RefusalException(ErrorReason.InUse, $"The sandbox {sandbox.Name} still has work in it.")
                {
                    Remedy = "Check that in, or remove it.",
                };
            }

            await SandboxStore.DeleteAsync(session, sandbox);
            await session.LogAsync("deleted", SandboxRecord.Type, sandbox.Name);
            return new DeleteSandboxResponse();
        });

    public override async Task<ListSandboxesResponse> ListSandboxes(
        ListSandboxesRequest request, ServerCallContext context)
    {
        var all = await database.ReadAsync(Call.Of(context), session => SandboxStore.ListAsync(session, $"true"));
        var (page, next) = new Page(request.PageSize, request.PageToken).Cut(all, sandbox => sandbox.Name);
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

    public override async Task<ListRefreshCandidatesResponse> ListRefreshCandidates(
        ListRefreshCandidatesRequest request, ServerCallContext context) =>
        new()
        {
            Candidates =
            {
                await database.ReadAsync(
                    Call.Of(context), s => candidates.FindAsync(s, request.Query, request.Objects)),
            },
        };

    public override Task<RefreshSandboxResponse> RefreshSandbox(
        RefreshSandboxRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
            new RefreshSandboxResponse { Refreshed = { await candidates.RefreshAsync(session, request) } });

    public override Task<CheckInSandboxResponse> CheckInSandbox(
        CheckInSandboxRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, session => checkIn.RunAsync(session, request));

    public override Task<ListCopiesResponse> ListCopies(ListCopiesRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), session => navigation.ListAsync(session, request));

    private static async Task<SandboxRecord> OwnAsync(Session session, string name) =>
        await SandboxStore.LockAsync(session, name) is var sandbox
            && (sandbox.Owner == session.Call.User || session.Call.IsAdministrator)
            ? sandbox
            : throw new RefusalException(ErrorReason.NotAuthorized, $"Only {sandbox.Owner} manages {sandbox.Name}.");
}
