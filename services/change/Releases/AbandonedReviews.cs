using Plm.Change.Notices;
using Plm.Versioning.V1;

namespace Plm.Change.Releases;

/// <summary>Frees the results of a notice that was taken out of its review by hand, and so without them.</summary>
internal sealed class AbandonedReviews(VersioningPeer versioning, ReleasePlanner planner)
{
    public async Task FollowAsync(Session session, Event logged)
    {
        if (logged is not { Name: "state-changed", ObjectType: NoticeReader.Type })
        {
            return;
        }

        foreach (var phase in logged.Subjects.Select(notice => notice.PreviousPhase).Distinct())
        {
            var submitted = await NoticeStore.SubmittedAsync(session, phase);
            var results = await versioning.GetAsync(
                session.Call, new GetObjectsRequest
                {
                    Objects = { submitted.Keys.Select(ObjectRef.ToVersion) },
                    AllowMissing = true,
                });
            if (results.FindAll(result => result.Lifecycle.Phase == phase) is { Count: > 0 } held)
            {
                await versioning.CommitOnceAsync(session.Call, $"abandon:{phase}", async () => new CommitRequest
                {
                    Changes =
                    {
                        await planner.TransitionAsync(
                            session.Call, new() { Objects = { held }, Transition = "unlock" }),
                    },
                    Details = { ["cause"] = "change.abandon" },
                });
            }
        }
    }
}
