using Grpc.Core;
using Plm.Change.Impacts;
using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Effectivity.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Releases;

/// <summary>
/// Works out a release. The preview, the submission and the release itself share it, so they cannot disagree.
/// </summary>
internal sealed class ReleasePlanner(
    VersioningPeer versioning, LifecyclePeer lifecycle, BaselinePlanner baselines, Peers peers)
{
    public async Task<ReleasePlan> PlanAsync(Session session, ObjectVersion notice, bool dryRun)
    {
        var plan = await LoadAsync(session, notice);
        plan = await PlanStatesAsync(session.Call, plan, dryRun);
        plan = await PlanRangesAsync(session.Call, plan);
        plan = await FindUnmergedAsync(session.Call, plan);
        return await baselines.PlanAsync(session, plan, dryRun);
    }

    /// <summary>
    /// Reads all that the release rests on, whoever may read it. A canceled task's results do not count.
    /// </summary>
    private async Task<ReleasePlan> LoadAsync(Session session, ObjectVersion notice)
    {
        var system = session.Call.Elevated();
        var links = await LinkStore.WithTasksAsync(session, notice.Id);
        var taskIds = links.Where(link => link.Kind == ChangeLinkKind.Task).Select(link => link.VersionId);
        var tasks = (await versioning.FindAsync(system, taskIds)).FindAll(task => task.State != ItemStates.Canceled);
        HashSet<long> holderIds = [notice.Id, .. tasks.Select(task => task.Id)];
        var resulting = links.FindAll(link => link.Kind == ChangeLinkKind.Resulting && holderIds.Contains(link.ItemId));

        // Results are read before their lines, so that a check-in in between fails the commit.
        var results = await versioning.FindAsync(system, resulting.Select(link => link.VersionId));
        var listed = await new StructureService.StructureServiceClient(peers.As(system))
            .ListLinesAsync(new() { Parents = { results.Select(result => ObjectRef.ToVersion(result.Id)) } });
        var submitted = await ReviewStore.SubmittedAsync(session, notice.Lifecycle.Phase);
        var masterIds = results.Select(result => result.MasterId).Union(listed.Lines.Select(one => one.Line.ChildId));
        var revisions = await versioning.RevisionsAsync(system, masterIds);
        return new(notice, tasks.FindAll(task => !task.Lifecycle.Frozen), results)
        {
            Links = resulting.ToLookup(link => link.VersionId),
            Submitted = submitted,
            Children = listed.Lines.ToLookup(one => one.VersionId, one => one.Line.ChildId),
            Revisions = revisions.ToLookup(version => version.MasterId),
        };
    }

    /// <summary>Has lifecycle prepare the new states of the notice, its open tasks and its results.</summary>
    private async Task<ReleasePlan> PlanStatesAsync(Call call, ReleasePlan plan, bool dryRun)
    {
        List<ObjectVersion> all = [plan.Notice, .. plan.Tasks, .. plan.Results];
        var targets = plan.Results.ToDictionary(result => result.Id, result => plan.DetailsOf(result).TargetState);

        // What is frozen moves only to a state that was asked for, so that a second release never makes it obsolete.
        bool HasNowhereToGo(ObjectVersion one) =>
            one.Lifecycle.Frozen && string.IsNullOrEmpty(targets.GetValueOrDefault(one.Id));

        var staying = all.FindAll(HasNowhereToGo);
        var prepared = await lifecycle.PrepareAsync(call, new()
        {
            Objects = { all.Except(staying) },
            Transition = LifecyclePeer.Change,
            Targets = { targets },
            DryRun = dryRun,
            AllowRefused = true,
        });
        var refused = all.Where(one => prepared.Refused.ContainsKey(one.Id));
        return (plan with { StateChanges = prepared.Changes })
            .Refusing(staying.Select(one => new Blocker(one, $"is already {one.State}")))
            .Refusing(refused.Select(one => new Blocker(one, $"cannot be moved: {prepared.Refused[one.Id]}")));
    }

    /// <summary>Has effectivity make the planned ranges actual, and close off the earlier revisions.</summary>
    private async Task<ReleasePlan> PlanRangesAsync(Call call, ReleasePlan plan)
    {
        var planned = plan.Results.Where(plan.Releases)
            .SelectMany(result => plan.DetailsOf(result).Planned, (result, stamp) => (Result: result, Stamp: stamp))
            .ToList();
        var deletedEndItems = await DeletedEndItemsAsync(call, planned.Select(one => one.Stamp));
        var request = new PrepareEffectivityRequest();
        var orphans = new List<Blocker>();
        foreach (var (result, stamp) in planned)
        {
            if (deletedEndItems.Contains(stamp.ContextId))
            {
                orphans.Add(new(result, "is planned for an end item that was deleted, so remove it and add it again"));
            }
            else
            {
                request.Assignments.Add(new Assignment { VersionId = result.Id, Stamp = stamp });
            }
        }

        plan = plan.Refusing(orphans);
        try
        {
            var prepared = await new EffectivityService.EffectivityServiceClient(peers.AsSystem(call))
                .PrepareEffectivityAsync(request);
            return plan with { RangeChanges = prepared.Changes };
        }
        catch (RpcException refusal) when (refusal.Reason() == ErrorReason.WrongState)
        {
            var cause = $"plans ranges that cannot be closed off. {refusal.Status.Detail.TrimEnd('.')}";
            return plan.Refusing(new Blocker(plan.Notice, cause));
        }
    }

    private async Task<HashSet<long>> DeletedEndItemsAsync(Call call, IEnumerable<EffectivityStamp> stamps)
    {
        var masterIds = stamps.Select(stamp => stamp.ContextId).Except([0]).ToList();
        var existing = await versioning.RevisionsAsync(call.Elevated(), masterIds);
        return [.. masterIds.Except(existing.Select(version => version.MasterId))];
    }

    /// <summary>Asks versioning whether each result has all that the revision before it will have.</summary>
    private async Task<ReleasePlan> FindUnmergedAsync(Call call, ReleasePlan plan)
    {
        var request = new CheckDescentRequest();
        foreach (var result in plan.Results.Where(plan.Releases))
        {
            if (Predecessors.Of(result, plan.Revisions[result.MasterId], plan.Releases) is { } earlier)
            {
                request.AncestorIds[result.IterationId] = earlier.IterationId;
            }
        }

        if (request.AncestorIds.Count == 0)
        {
            return plan;
        }

        var answer = await new StampService.StampServiceClient(peers.AsSystem(call)).CheckDescentAsync(request);
        return plan with { UnmergedIterations = [.. answer.LackingIds] };
    }
}
