using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Releases;

/// <summary>An item's two ways out of review. Each is one commit for the item and all its results.</summary>
internal sealed class ReviewOutcomes(
    Database database, VersioningPeer versioning, LifecyclePeer lifecycle, ReleasePlanner planner)
{
    public async Task<CommitRequest> PrepareReleaseAsync(Session session, ObjectVersion notice)
    {
        var plan = await planner.PlanAsync(session, notice, dryRun: false);

        // Whoever reads the process reads this refusal, so it names nothing that is not on the notice.
        bool IsOnTheNotice(ObjectVersion version) =>
            version.Kind() != ItemKind.Other || plan.Links.Contains(version.Id);

        var blockers = plan.Blockers();
        if (blockers.Count > 0)
        {
            throw Blocker.Refusal($"{notice.Number} was not released.", blockers, IsOnTheNotice);
        }

        await database.WriteAsync(
            session.Call, inert => ImpactStore.KeepEditsAsync(inert, notice.Id, plan.Baselines.Effects));
        return new()
        {
            Changes = { plan.Changes, plan.Witnesses() },
            BaselineEdits = { plan.Baselines.Edits },
            Origin = new() { Cause = CommitCauses.ReleaseChange },
        };
    }

    public async Task<CommitRequest> PrepareReworkAsync(Session session, ObjectVersion item, string reason)
    {
        var call = session.Call;
        var links = await LinkStore.WithTasksAsync(session, item.Id);
        var resultIds = links.Where(link => link.Kind == ChangeLinkKind.Resulting).Select(link => link.VersionId);
        var held = (await versioning.FindAsync(call, resultIds)).Where(result => result.Lifecycle.LeadId == item.Id);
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
