using Grpc.Core;
using Plm.Change.Impacts;
using Plm.Change.Items;
using Plm.Hooks.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Releases;

/// <summary>What a review's workflow can do with its item.</summary>
internal sealed class ReleaseActions(
    Database database, VersioningPeer versioning, ItemReader items, Review review, ImpactPlanner impacts,
    Aftermath aftermath)
    : ActionService.ActionServiceBase
{
    public override async Task<RunActionResponse> RunAction(RunActionRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        try
        {
            var item = (await database.CoordinateAsync(call, session =>
                versioning.CommitOnceAsync(call, request.IdempotencyKey, () => PrepareAsync(session, request))))[0];
            await aftermath.AwaitAsync(call, movedStates: true);
            if (request.Action != Review.Release)
            {
                return new() { Message = $"{item.Number} went back for rework. {request.Message}" };
            }

            await impacts.AnnounceAsync(call, item);
            return new() { Message = $"{item.Number} is released." };
        }
        catch (RefusalException refusal) when (refusal.Reason == ErrorReason.ReleaseBlocked)
        {
            return new()
            {
                Event = "refused",
                Message = string.Join(' ', [refusal.Message, .. refusal.Problems.Distinct()]),
            };
        }
    }

    private async Task<CommitRequest> PrepareAsync(Session session, RunActionRequest request)
    {
        var (item, _) = await items.LockAsync(
            session, ObjectRef.ToVersion(request.VersionId), request.Action == Review.Release ? ItemKind.Notice : null);
        if (item.Lifecycle.Phase != request.Phase)
        {
            throw new RefusalException(ErrorReason.WrongState, $"This is not the review that {item.Number} is in.");
        }

        var commit = request.Action switch
        {
            Review.Release => await review.PrepareReleaseAsync(session, item),
            Review.Rework => await review.PrepareReworkAsync(session, item, request.Message),
            _ => throw Refuse.NotFound("action", request.Action),
        };
        commit.Origin.LeadNumber = item.Number;
        commit.Origin.ProcessId = request.ProcessId;
        return commit;
    }
}
