using Plm.Change.Notices;
using Plm.Effectivity.V1;
using Plm.Lifecycle.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Releases;

/// <summary>
/// Gathers a release's facts and stamps. The preview and the release share it, so they cannot disagree.
/// </summary>
internal sealed class ReleasePlanner(VersioningPeer versioning, Peers peers)
{
    public async Task<ReleasePlan> PlanAsync(Session session, ObjectVersion notice)
    {
        var system = session.Call.Elevated();
        var planned = await NoticeStore.ResultsAsync(session, notice.Id);

        // Results are read before their lines, so that a check-in in between fails the commit.
        var results = await versioning.GetAsync(
            system,
            new GetObjectsRequest { Objects = { planned.Keys.Select(ObjectRef.ToVersion) }, AllowMissing = true });
        var lines = await new StructureService.StructureServiceClient(peers.As(system))
            .ListLinesAsync(new() { Parents = { results.Select(result => ObjectRef.ToVersion(result.Id)) } });
        var children = lines.Parents.SelectMany(
            parent => parent.Lines, (parent, line) => (parent.VersionId, line.ChildId)).ToList();
        var masters = results.Select(result => result.MasterId).Union(children.Select(use => use.ChildId));
        var revisions = await versioning.GetAsync(
            system, new GetObjectsRequest { Objects = { masters.Select(ObjectRef.ToMaster) }, AllRevisions = true });
        return new ReleasePlan(
            notice,
            results,
            planned,
            await NoticeStore.SubmittedAsync(session, notice.Lifecycle.Phase),
            children.ToLookup(use => use.VersionId, use => use.ChildId),
            revisions.ToLookup(version => version.MasterId));
    }

    public async Task<List<StampChange>> StampsAsync(Call call, ReleasePlan plan, bool dryRun)
    {
        var moving = plan.Results.Prepend(plan.Notice).Where(version => !version.Lifecycle.Frozen).ToList();
        var assignments = moving.SelectMany(
            version => plan.Planned.GetValueOrDefault(version.Id, []),
            (version, stamp) => new Assignment { VersionId = version.Id, Stamp = stamp });
        var ranges = await new EffectivityService.EffectivityServiceClient(peers.AsSystem(call))
            .PrepareEffectivityAsync(new() { Assignments = { assignments } });
        return
        [
            .. await TransitionAsync(call, new() { Objects = { moving }, Transition = "change", DryRun = dryRun }),
            .. ranges.Changes,
        ];
    }

    public async Task<List<StampChange>> TransitionAsync(Call call, PrepareTransitionRequest request) =>
        [.. (await new LifecycleService.LifecycleServiceClient(peers.AsSystem(call))
            .PrepareTransitionAsync(request)).Changes];
}
