using Plm.Change.Items;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Releases;

/// <summary>An item's two ways out of review. Each is one commit for the item and all its results.</summary>
internal sealed class ReviewOutcomes(
    Database database,
    VersioningPeer versioning,
    LifecyclePeer lifecycle,
    ReleasePlanner planner,
    ReleaseJudge judge,
    SignedPreviews signed,
    RefusedReleases refusals)
{
    public async Task<CommitRequest> PrepareReleaseAsync(Session session, ObjectVersion notice)
    {
        var plan = await planner.PlanAsync(session, notice, dryRun: false);
        var judged = await signed.BindAsync(session.Call, await judge.JudgeAsync(session, plan, Depth.Whole));
        if (judged.Blockers.Count > 0)
        {
            if (judged.Blockers.TrueForAll(blocker => blocker.StartsReviewAgain))
            {
                await database.WriteAsync(
                    session.Call, inert => DraftStore.AddRestartAsync(inert, notice.Lifecycle.Phase));
            }

            var message = $"{notice.Number} was not released.";
            throw await refusals.RecordAsync(session.Call, notice.Id, message, judged.Blockers);
        }

        await signed.KeepAsync(session.Call, judged);
        await database.WriteAsync(session.Call, async inert =>
        {
            await ImpactStore.KeepEditsAsync(inert, notice.Id, plan.Baselines.Effects);
            await ObjectImpactStore.KeepUnappliedAsync(inert, notice.Id, plan.ObjectEffects);
        });
        return new()
        {
            Changes = { plan.Changes, judged.Witnesses },
            BaselineEdits = { plan.Baselines.Edits },
            Origin = new() { Cause = CommitCauses.ReleaseChange },
        };
    }

    public async Task<CommitRequest> PrepareReworkAsync(Session session, ObjectVersion item, string reason)
    {
        var call = session.Call;
        var links = await LinkStore.WithTasksAsync(session, item.Id);
        var resultIds = links.Where(link => link.Kind == ChangeLinkKind.Resulting).Select(link => link.VersionId);
        var held = (await versioning.FindAsync(call.Elevated(), resultIds))
            .Where(result => result.Lifecycle.LeadId == item.Id);
        var prepared = await lifecycle.PrepareAsync(
            call, new() { Objects = { item, held }, Transition = LifecyclePeer.Restore });
        var phase = prepared.Changes[0].Lifecycle.Phase;
        await database.WriteAsync(call, inert => ReviewStore.AddReworkAsync(inert, phase, reason));
        return new()
        {
            Changes = { prepared.Changes },
            Origin = new() { Cause = CommitCauses.ReworkChange, Comment = reason },
        };
    }
}
