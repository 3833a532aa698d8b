using Plm.Hooks.V1;
using Plm.Lifecycle.Operations;
using Plm.Lifecycle.Phases;
using Plm.Lifecycle.Templates;
using Plm.Lifecycle.V1;
using Plm.Versioning.V1;

namespace Plm.Lifecycle.Promotions;

/// <summary>
/// A promotion request locks its members in one commit, and promotes or restores them all in another.
/// </summary>
internal sealed class PromotionRequests(
    Database database,
    CatalogStore store,
    PhasePreparation phases,
    Transitions transitions, MoveGuards guards,
    VersioningPeer versioning,
    AccessGate gate,
    Peers peers)
{
    public const string Type = "promotion-request";

    public async Task<ObjectVersion> OpenAsync(Session session, RequestPromotionRequest request)
    {
        var committed = await versioning.CommitOnceAsync(
            session.Call, VersioningPeer.StepId("request-promotion", request.RequestId),
            () => PrepareAsync(session, request));
        return committed[0];
    }

    public async Task<RunActionResponse> DecideAsync(Session session, RunActionRequest action, bool approve)
    {
        try
        {
            var moved = await versioning.CommitOnceAsync(
                session.Call, action.IdempotencyKey, () => PrepareDecisionAsync(session, action, approve));
            return new()
            {
                Message = $"{moved[0].Number} is {moved[0].State}. {(approve ? "" : action.Message)}".TrimEnd(),
            };
        }
        catch (RefusalException refusal) when (
            approve && refusal.Reason is ErrorReason.ReleaseBlocked or ErrorReason.Vetoed)
        {
            await guards.AcceptAsync(session.Call, refusal);
            return new() { Event = "refused", Message = refusal.Message };
        }
    }

    /// <summary>The state that a request asks for, and the iteration of each member.</summary>
    public static async Task<(string State, Dictionary<long, long> Members)> ReadAsync(
        Session session, ObjectVersion request) =>
        await session.QueryAsync(
            $"SELECT * FROM promotions WHERE request_id = {request.Id}",
            row => (State: row.Text("state"), Phase: row.Text("phase"))) is [var (state, phase)]
        ? (state, await PhasePreparation.HeldAsync(session, phase, request.Id))
        : throw Refuse.Invalid($"{request.Number} is not a promotion request that has been submitted.");

    private async Task<CommitRequest> PrepareAsync(Session session, RequestPromotionRequest request)
    {
        var call = session.Call;
        var catalog = await store.LoadAsync(session);
        var state = request.State.Trim().ToLowerInvariant();
        var rules = new Moves(catalog);
        var members = await CollectAsync(call, catalog, request, state);
        var locks = members.Where(member => !member.Lifecycle.Frozen).Select(rules.Lock).ToList();
        var approvers = await peers.RequireUsersAsync(call, request.Approvers);
        if (approvers.SequenceEqual([call.User])
            && (await gate.AllowsAsync(call, Permissions.SetState, members)).Contains(false))
        {
            throw new RefusalException(
                ErrorReason.NotAuthorized, "You cannot be the only approver of your own request.");
        }

        // Nobody is asked to review what a guard already refuses.
        await guards.AskAsync(session, catalog, members.Column(member => rules.Promote(member, state)), "promote");
        var created = await new ObjectService.ObjectServiceClient(peers.As(call)).CreateObjectsAsync(new()
        {
            Objects =
            {
                new NewObject { Type = Type, Name = request.Title.Length > 0 ? request.Title : $"Promote to {state}" },
            },
            Folder = request.Folder,
            RequestId = VersioningPeer.StepId("create-promotion", request.RequestId),
        });
        var lead = rules.Lock(created.Objects[0]) with
        {
            Appointed = approvers.Count == 0
                ? []
                : [new() { Name = "approver", Members = { approvers.Select(name => $"user:{name}") } }],
        };
        var commit = await transitions.PrepareAsync(
            session, catalog, [lead, .. locks.Select(move => move with { LeadId = lead.Version.Id })],
            "promotion-request", processId: 0);
        var phase = commit.Changes[0].Lifecycle.Phase;
        await phases.HoldAsync(call, phase, lead.Version.Id, members);
        await database.WriteAsync(call, inert => inert.ExecuteAsync($"""
            INSERT INTO promotions VALUES ({lead.Version.Id}, {phase}, {state})
            ON CONFLICT (request_id) DO UPDATE SET phase = excluded.phase
            """));
        return commit;
    }

    private async Task<List<ObjectVersion>> CollectAsync(
        Call call, Catalog catalog, RequestPromotionRequest request, string state)
    {
        var members = catalog.States.Contains(state)
            ? await versioning.GetCurrentAsync(
                call, new() { Objects = { request.Objects }, Recursive = request.Recursive })
            : throw Refuse.Field("the state", $"one of {string.Join(", ", catalog.States)}", request.State);
        members.RemoveAll(member => member.State == state);
        if (members.Count == 0)
        {
            throw Refuse.Invalid($"Name something that is not yet {state}.");
        }

        foreach (var member in members)
        {
            if (member.IsChangeItem() || member.Sandbox.Length > 0)
            {
                throw Refuse.Invalid("Name parts or documents from outside a sandbox.");
            }

            if (member.CheckedOutBy.Length > 0)
            {
                throw Refuse.Cannot(
                    ErrorReason.CheckedOut, "promote", member, $"{member.CheckedOutBy} has it checked out");
            }

            if (member.Lifecycle.Locked)
            {
                throw Refuse.Cannot(ErrorReason.Locked, "promote", member, "it is being reviewed");
            }

            // A request is no way around a gate.
            new Moves(catalog).Promote(member, state);
        }

        await gate.RequireAsync(call, Permissions.Modify, members.FindAll(member => !member.Lifecycle.Frozen));
        await gate.RequireAsync(call, Permissions.Revise, members.FindAll(member => member.Lifecycle.Frozen));
        return members;
    }

    private async Task<CommitRequest> PrepareDecisionAsync(Session session, RunActionRequest action, bool approve)
    {
        var (call, catalog) = (session.Call, await store.LoadAsync(session));
        var rules = new Moves(catalog);
        var lead = await versioning.GetAsync(call, ObjectRef.ToVersion(action.VersionId));
        Transitions.RequirePhase(lead, action.Phase);
        var (state, iterations) = await ReadAsync(session, lead);
        var members = await versioning.FindAsync(call, iterations.Keys);
        bool IsHeld(ObjectVersion member) => member.Lifecycle.LeadId == lead.Id;
        bool IsFrozenAndPromotable(ObjectVersion member) =>
            member.Lifecycle.Frozen && catalog.StateOf(member.Lifecycle).Targets(Kinds.Promote).Contains(state);
        bool IsAsReviewed(ObjectVersion member) =>
            member.IterationId == iterations[member.Id] && (IsHeld(member) || IsFrozenAndPromotable(member));

        if (approve && members.Count(IsAsReviewed) < iterations.Count)
        {
            throw new RefusalException(
                ErrorReason.ReleaseBlocked,
                $"Nothing was promoted: members of {lead.Number} were moved during its review.");
        }

        var moves = approve
            ? members.Select(member => rules.Along(member, Kinds.Promote, state))
            : members.Where(IsHeld).Select(rules.Restore);
        var commit = await transitions.PrepareAsync(
            session, catalog, [rules.Along(lead, Kinds.Promote, approve ? "approved" : "rejected"), .. moves],
            approve ? "promote" : "restore", action.ProcessId);
        commit.Origin.LeadNumber = lead.Number;
        commit.Origin.Comment = action.Message;
        return commit;
    }
}
