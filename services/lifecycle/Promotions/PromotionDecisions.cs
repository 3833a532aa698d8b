using Grpc.Core;
using Plm.Hooks.V1;
using Plm.Lifecycle.Model;
using Plm.Lifecycle.Operations;
using Plm.Lifecycle.Storage;
using Plm.Versioning.V1;

namespace Plm.Lifecycle.Promotions;

/// <summary>Ends a promotion request's review, and promotes or restores all its members in one commit.</summary>
internal sealed class PromotionDecisions(
    CatalogStore store, Transitions transitions, MoveGuards guards, ReleaseCheck releases, VersioningPeer versioning)
{
    public async Task<RunActionResponse> ApproveAsync(Session session, RunActionRequest action)
    {
        try
        {
            var request = await CommitAsync(session, action, approve: true);
            return new() { Message = $"{request.Number} is {request.State}." };
        }
        catch (RefusalException refusal) when (refusal.Reason is ErrorReason.ReleaseBlocked or ErrorReason.Vetoed)
        {
            await guards.AcceptVetoAsync(session.Call, refusal);
            return new() { Event = "refused", Message = refusal.Message };
        }
        catch (RpcException refusal) when (refusal.Reason() == ErrorReason.ReleaseBlocked)
        {
            var passage = await releases.WordAsync(session.Call, action);
            return new() { Event = "refused", Message = ReleaseCheck.InWords(refusal), Passage = passage };
        }
    }

    public async Task<RunActionResponse> RejectAsync(Session session, RunActionRequest action)
    {
        var request = await CommitAsync(session, action, approve: false);
        return new() { Message = $"{request.Number} is {request.State}. {action.Message}".TrimEnd() };
    }

    private async Task<ObjectVersion> CommitAsync(Session session, RunActionRequest action, bool approve)
    {
        var moved = await versioning.CommitOnceAsync(
            session.Call, action.IdempotencyKey, () => PrepareAsync(session, action, approve));
        return moved[0];
    }

    private async Task<CommitRequest> PrepareAsync(Session session, RunActionRequest action, bool approve)
    {
        var catalog = await store.LoadAsync(session);
        var request = await versioning.GetAsync(session.Call, ObjectRef.ToVersion(action.VersionId));
        Moves.RequirePhase(request, Optional.Text(action.Phase));
        var asked = await PromotionStore.GetAsync(session, request);
        var members = await versioning.FindAsync(session.Call, asked.MemberIterations.Keys);
        if (approve && !asked.IsAsReviewed(catalog, members))
        {
            throw new RefusalException(
                ErrorReason.ReleaseBlocked,
                $"Nothing was promoted: members of {request.Number} were moved during its review.");
        }

        var rules = new Moves(catalog);
        var requestMove = rules.Along(request, TransitionKinds.Promote, approve ? "approved" : "rejected");
        var memberMoves = approve
            ? members.Select(member => rules.Along(member, TransitionKinds.Promote, asked.State))
            : members.Where(asked.Holds).Select(rules.Restore);
        var cause = approve ? CommitCauses.Promote : CommitCauses.Restore;
        List<Move> moves = [requestMove, .. memberMoves];
        var commit = await transitions.PrepareAsync(session, catalog, moves, cause, Optional.Id(action.ProcessId));
        if (approve)
        {
            await releases.CompleteAsync(session.Call, commit, moves, leadId: request.Id);
        }

        commit.Origin.LeadNumber = request.Number;
        commit.Origin.Comment = action.Message;
        return commit;
    }
}
