using Grpc.Core;
using Plm.Change.Impacts;
using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Hooks.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Releases;

/// <summary>What a review's workflow can do with its item: release it, or send it back.</summary>
internal sealed class ReviewActionApi(
    Database database,
    VersioningPeer versioning,
    ItemReader items,
    ReviewOutcomes outcomes,
    RefusedReleases refusals,
    BaselinePlanner baselines,
    ObjectImpactApplier objectImpacts,
    FollowerWait followers) : ActionService.ActionServiceBase
{
    private const string Release = "change.release";
    private const string Rework = "change.rework";

    public override async Task<RunActionResponse> RunAction(RunActionRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        try
        {
            var item = await database.CoordinateAsync(call, session => CommitAsync(session, request));
            call.Memory?.ReturnAll();
            await followers.AfterMoveAsync(call);
            if (request.Action != Release)
            {
                return new() { Message = $"{item.Number} went back for rework. {request.Message}" };
            }

            await AfterRelease.RunAllAsync(
                () => objectImpacts.ApplyAsync(call, item), () => baselines.AnnounceAsync(call, item));
            return new() { Message = $"{item.Number} is released." };
        }
        catch (RefusalException refusal) when (refusal.Reason == ErrorReason.ReleaseBlocked)
        {
            return new()
            {
                Event = "refused",
                Message = string.Join(' ', [refusal.Message, .. refusal.Problems.Distinct()]),
                Passage = await database.PeekAsync(
                    call, session => refusals.WordAsync(session, request.VersionId, [request.Actor, request.Creator])),
            };
        }
    }

    private async Task<ObjectVersion> CommitAsync(Session session, RunActionRequest request)
    {
        var moved = await versioning.CommitOnceAsync(
            session.Call, request.IdempotencyKey, () => PrepareAsync(session, request));
        return moved[0];
    }

    private async Task<CommitRequest> PrepareAsync(Session session, RunActionRequest request)
    {
        ItemKind? kind = request.Action == Release ? ItemKind.Notice : null;
        var (item, _) = await items.LockAsync(session, ObjectRef.ToVersion(request.VersionId), kind);
        if (item.Lifecycle.Phase != request.Phase)
        {
            throw new RefusalException(ErrorReason.WrongState, $"This is not the review that {item.Number} is in.");
        }

        var commit = request.Action switch
        {
            Release => await outcomes.PrepareReleaseAsync(session, item),
            Rework => await outcomes.PrepareReworkAsync(session, item, request.Message),
            _ => throw Refuse.NotFound("action", request.Action),
        };
        commit.Origin.LeadNumber = item.Number;
        commit.Origin.ProcessId = request.ProcessId;
        return commit;
    }
}
