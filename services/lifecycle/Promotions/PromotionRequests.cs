using Plm.Lifecycle.Model;
using Plm.Lifecycle.Operations;
using Plm.Lifecycle.Phases;
using Plm.Lifecycle.Storage;
using Plm.Lifecycle.V1;
using Plm.Versioning.V1;

namespace Plm.Lifecycle.Promotions;

/// <summary>Opens a promotion request, and locks it and its members in one commit.</summary>
internal sealed class PromotionRequests(
    Database database,
    CatalogStore store,
    PhasePreparation phases,
    Transitions transitions,
    MoveGuards guards,
    VersioningPeer versioning,
    AccessGate gate,
    Peers peers)
{
    public async Task<ObjectVersion> OpenAsync(Session session, RequestPromotionRequest request)
    {
        var commitId = VersioningPeer.StepId("request-promotion", request.RequestId);
        return (await versioning.CommitOnceAsync(session.Call, commitId, () => PrepareAsync(session, request)))[0];
    }

    private async Task<CommitRequest> PrepareAsync(Session session, RequestPromotionRequest request)
    {
        var call = session.Call;
        var catalog = await store.LoadAsync(session);
        var rules = new Moves(catalog);
        var state = request.State.Trim().ToLowerInvariant();
        var members = await MembersAsync(call, catalog, request, state);
        var locks = members.Where(member => !member.Lifecycle.Frozen).Select(rules.Lock).ToList();
        var appointed = await ApproversAsync(call, request, members);

        // Nobody is asked to review what a guard already refuses.
        var promotions = members.ConvertAll(member => rules.Promote(member, state));
        await guards.AskAsync(session, catalog, promotions, CommitCauses.Promote);

        var lead = await CreateAsync(call, request, state);
        List<Move> moves =
        [
            rules.Lock(lead) with { Appointed = appointed },
            .. locks.Select(move => move with { LeadId = lead.Id }),
        ];
        var commit = await transitions.PrepareAsync(session, catalog, moves, CommitCauses.PromotionRequest);
        var phase = commit.Changes[0].Lifecycle.Phase;
        await phases.HoldAsync(call, phase, lead.Id, members);
        await database.WriteAsync(call, inert => PromotionStore.PutAsync(inert, lead.Id, phase, state));
        return commit;
    }

    private async Task<List<ObjectVersion>> MembersAsync(
        Call call, Catalog catalog, RequestPromotionRequest request, string state)
    {
        if (!catalog.States.Contains(state))
        {
            throw catalog.UnknownState(request.State);
        }

        var members = await versioning.GetCurrentAsync(
            call, new() { Objects = { request.Objects }, Recursive = request.Recursive });
        members.RemoveAll(member => member.State == state);
        if (members.Count == 0)
        {
            throw Refuse.Invalid($"Name something that is not yet {state}.");
        }

        var rules = new Moves(catalog);
        members.ForEach(member => RequestedPromotion.RequireMayJoin(rules, member, state));
        await gate.RequireAsync(call, Permissions.Modify, members.FindAll(member => !member.Lifecycle.Frozen));
        await gate.RequireAsync(call, Permissions.Revise, members.FindAll(member => member.Lifecycle.Frozen));
        return members;
    }

    /// <summary>The role of approver as the request fills it, or no role if it names nobody.</summary>
    private async Task<List<Role>> ApproversAsync(
        Call call, RequestPromotionRequest request, List<ObjectVersion> members)
    {
        var approvers = await peers.RequireUsersAsync(call, request.Approvers);
        if (approvers.Count == 0)
        {
            return [];
        }

        var approvesAlone = approvers.SequenceEqual([call.User]);
        if (approvesAlone && (await gate.AllowsAsync(call, Permissions.SetState, members)).Contains(false))
        {
            throw new RefusalException(
                ErrorReason.NotAuthorized, "You cannot be the only approver of your own request.");
        }

        return [new() { Name = "approver", Members = { approvers.Select(name => $"user:{name}") } }];
    }

    private async Task<ObjectVersion> CreateAsync(Call call, RequestPromotionRequest request, string state)
    {
        var title = Optional.Text(request.Title) ?? $"Promote to {state}";
        var created = await new ObjectService.ObjectServiceClient(peers.As(call)).CreateObjectsAsync(new()
        {
            Objects = { new NewObject { Type = RequestedPromotion.ObjectType, Name = title } },
            Folder = request.Folder,
            RequestId = VersioningPeer.StepId("create-promotion", request.RequestId),
        });
        return created.Objects[0];
    }
}
