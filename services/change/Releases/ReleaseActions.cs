using Grpc.Core;
using Plm.Change.Notices;
using Plm.Hooks.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Releases;

/// <summary>What a review's workflow can do with its notice.</summary>
internal sealed class ReleaseActions(Database database, VersioningPeer versioning, NoticeReader notices, Review review)
    : ActionService.ActionServiceBase
{
    public override async Task<RunActionResponse> RunAction(RunActionRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        try
        {
            var committed = await database.CoordinateAsync(call, session =>
                versioning.CommitOnceAsync(call, request.IdempotencyKey, () => PrepareAsync(session, request)));
            await review.FollowAsync(call);
            var outcome = request.Action == "change.release"
                ? "is released."
                : $"went back for rework. {request.Message}";
            return new() { Message = $"{committed[0].Number} {outcome}" };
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
        var notice = await notices.LockAsync(session, ObjectRef.ToVersion(request.ObjectId));
        if (notice.Lifecycle.Phase != request.Phase)
        {
            throw new RefusalException(ErrorReason.WrongState, $"This review of {notice.Number} has already ended.");
        }

        var commit = request.Action switch
        {
            "change.release" => await review.PrepareReleaseAsync(session, notice),
            "change.rework" => await review.PrepareReworkAsync(session, notice, request.Message),
            _ => throw Refuse.NotFound("action", request.Action),
        };
        commit.Details["cause"] = request.Action;
        commit.Details["lead"] = notice.Number;
        commit.Details["process"] = $"{request.ProcessId}";
        return commit;
    }
}
