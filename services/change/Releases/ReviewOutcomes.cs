using Plm.Change.Items;
using Plm.Change.Model;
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
    PreviewReader reader)
{
    public async Task<CommitRequest> PrepareReleaseAsync(Session session, ObjectVersion notice)
    {
        var plan = await planner.PlanAsync(session, notice, dryRun: false);
        var judged = await SignedPreviews.BindAsync(session, await judge.JudgeAsync(session, plan, Depth.Whole));
        if (judged.Blockers.Count > 0)
        {
            if (judged.Blockers.TrueForAll(blocker => blocker.StartsReviewAgain))
            {
                await database.WriteAsync(
                    session.Call, inert => DraftStore.AddRestartAsync(inert, notice.Lifecycle.Phase));
            }

            var mayName = await NameableAsync(session.Call, judged);
            throw Blocker.Refusal($"{notice.Number} was not released.", judged.Blockers, mayName);
        }

        await signed.KeepAsync(session.Call, judged);
        await database.WriteAsync(
            session.Call, inert => ImpactStore.KeepEditsAsync(inert, notice.Id, plan.Baselines.Effects));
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

    /// <summary>
    /// The refusal goes to the notice's owner and its reviewers. It names what is on the notice, and what else both the
    /// owner and the last voter may read.
    /// </summary>
    private async Task<Func<ObjectVersion, bool>> NameableAsync(Call call, Judgement judged)
    {
        var named = judged.Blockers.SelectMany(blocker => blocker.Named).DistinctBy(one => one.Id).ToList();
        foreach (var user in new[] { call.User, judged.Plan.Lead!.Owner }.Distinct())
        {
            named = await reader.ReadableAsync(call.Elevated() with { User = user }, named);
        }

        return version => version.IsChangeItem() || judged.Plan.Links.Contains(version.Id) || named.Contains(version);
    }
}
