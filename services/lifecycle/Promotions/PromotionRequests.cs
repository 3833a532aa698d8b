using Plm.Change.V1;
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
    ReviewStaffing staffing,
    MoveTargets targets,
    ReleaseCheck releases,
    VersioningPeer versioning,
    AccessGate gate,
    Peers peers)
{
    public async Task<(ObjectVersion Request, PreviewReleaseResponse Warnings)> OpenAsync(
        Session session, RequestPromotionRequest request)
    {
        var commitId = VersioningPeer.StepId("request-promotion", request.RequestId);
        var warnings = new PreviewReleaseResponse();
        var locked = await versioning.CommitOnceAsync(session.Call, commitId, async () =>
        {
            (var commit, warnings) = await PrepareAsync(session, request);
            return commit;
        });
        return (locked[0], warnings);
    }

    /// <summary>What the promotion would do once it is approved. Opens nothing.</summary>
    public async Task<PreviewReleaseResponse> TryAsync(Call call, RequestPromotionRequest request)
    {
        var catalog = await store.LoadAsync(call);
        var state = request.State.Trim().ToLowerInvariant();
        var found = await MembersAsync(call, catalog, request, state);
        var promotions = found.Versions.ConvertAll(member => new Moves(catalog).Promote(member, state));
        await peers.RequireUsersAsync(call, request.Approvers);
        await guards.TryAsync(call, catalog, promotions, CommitCauses.Promote);
        return found.AddWarningsTo(await releases.PreviewAsync(call, catalog, promotions, CommitCauses.Promote));
    }

    private async Task<(CommitRequest Commit, PreviewReleaseResponse Warnings)> PrepareAsync(
        Session session, RequestPromotionRequest request)
    {
        var call = session.Call;
        var catalog = await store.LoadAsync(session);
        var rules = new Moves(catalog);
        var state = request.State.Trim().ToLowerInvariant();
        var found = await MembersAsync(call, catalog, request, state);
        var members = found.Versions;
        var locks = members.Where(member => !member.Lifecycle.Frozen).Select(rules.Lock).ToList();
        var approvers = await peers.RequireUsersAsync(call, request.Approvers);

        // Nobody is asked to review what a guard already refuses.
        var promotions = members.ConvertAll(member => rules.Promote(member, state));
        await guards.AskAsync(session, catalog, promotions, CommitCauses.Promote);
        var warnings = found.AddWarningsTo(await releases.RequirePossibleAsync(call, catalog, promotions));

        var lead = await CreateAsync(call, request, state);
        var review = await StaffAsync(session, catalog, lead, members, approvers);
        List<Move> moves =
        [
            review,
            .. locks.Select(move => move with { LeadId = lead.Id }),
        ];
        var commit = await transitions.PrepareAsync(session, catalog, moves, CommitCauses.PromotionRequest);
        var phase = commit.Changes[0].Lifecycle.Phase;
        await phases.HoldAsync(call, phase, lead.Id, members);
        await database.WriteAsync(call, inert => PromotionStore.PutAsync(inert, lead.Id, phase, state));
        return (commit, warnings);
    }

    private async Task<Targets> MembersAsync(Call call, Catalog catalog, RequestPromotionRequest request, string state)
    {
        if (!catalog.States.Contains(state))
        {
            throw catalog.UnknownState(request.State);
        }

        var found = await targets.FindAsync(call, catalog, request.Objects, request.Recursive, state);
        var members = found.Versions;
        members.RemoveAll(member => member.State == state);
        if (members.Count == 0)
        {
            throw Refuse.Invalid($"Name something that is not yet {state}.");
        }

        var rules = new Moves(catalog);
        members.ForEach(member => RequestedPromotion.RequireMayJoin(rules, member, state));
        await gate.RequireAsync(call, Permissions.Modify, members.FindAll(member => !member.Lifecycle.Frozen));
        await gate.RequireAsync(call, Permissions.Revise, members.FindAll(member => member.Lifecycle.Frozen));
        return found;
    }

    /// <summary>The request's move into review. Its team rests on its folder, so this follows its creation.</summary>
    private async Task<Move> StaffAsync(
        Session session, Catalog catalog, ObjectVersion lead, List<ObjectVersion> members, List<string> approvers)
    {
        var call = session.Call;
        var named = new Role { Name = ReviewRoles.Approver, Members = { approvers.Select(name => $"user:{name}") } };
        var submitted = new Submitted(new Moves(catalog).Lock(lead), members, [named])
        {
            Containers = (await staffing.EndItemContainersAsync(call, members)).SelectMany(ofOne => ofOne),
            Predecessors = await RejectedRequestsAsync(session, members),
        };
        try
        {
            return (await staffing.StaffItemAsync(call, catalog, submitted)).Lead;
        }
        catch (RefusalException)
        {
            // A request that never reached its review can be neither edited nor submitted.
            await new ObjectService.ObjectServiceClient(peers.AsSystem(call))
                .DeleteObjectsAsync(new() { Objects = { ObjectRef.ToVersion(lead.Id) } });
            throw;
        }
    }

    /// <summary>Each member's last request that came to a decision, where that was a rejection.</summary>
    private async Task<List<ObjectVersion>> RejectedRequestsAsync(Session session, List<ObjectVersion> members)
    {
        var idsByMember = await PromotionStore.RequestsOfAsync(session, members.Column(member => member.Id));
        var decided = (await versioning.FindAsync(session.Call.Elevated(), idsByMember.SelectMany(ids => ids)))
            .Where(request => request.State is "approved" or "rejected")
            .ToDictionary(request => request.Id);
        var lastIds = idsByMember.SelectMany(ids => ids.Where(decided.ContainsKey).Take(1)).Distinct();
        return [.. lastIds.Select(id => decided[id]).Where(request => request.State == "rejected")];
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
