using Grpc.Core;
using Plm.Change.Impacts;
using Plm.Change.Items;
using Plm.Change.Links;
using Plm.Change.V1;
using Plm.Effectivity.V1;
using Plm.Lifecycle.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Releases;

/// <summary>Works out a release. The preview and the release share it, so they cannot disagree.</summary>
internal sealed class ReleasePlanner(VersioningPeer versioning, ImpactPlanner impacts, Peers peers)
{
    public async Task<ReleasePlan> PlanAsync(Session session, ObjectVersion notice, bool dryRun)
    {
        var (call, plan) = (session.Call, await GatherAsync(session, notice));
        List<ObjectVersion> moving = [notice, .. plan.Tasks, .. plan.Results];
        var targets = plan.Results.ToDictionary(result => result.Id, result => plan.DetailsOf(result).TargetState);

        // What is frozen moves only to a state that was asked for, so that a second release never makes it obsolete.
        var idle = moving.FindAll(one => one.Lifecycle.Frozen && targets.GetValueOrDefault(one.Id, "").Length == 0);
        var states = await TransitionAsync(
            call,
            new()
            {
                Objects = { moving.Except(idle) },
                Transition = "change",
                Targets = { targets },
                DryRun = dryRun,
                AllowRefused = true,
            });
        plan = plan with
        {
            NextStamps = states.Changes.ToDictionary(change => change.VersionId, change => change.Lifecycle),
            Changes = [.. states.Changes],
        };
        plan.Refusals.AddRange(idle.Select(one => new Blocker(one, $"is already {one.State}")));
        plan.Refusals.AddRange(
            moving.Where(one => states.Refused.ContainsKey(one.Id))
                .Select(one => new Blocker(one, $"cannot be moved: {states.Refused[one.Id]}")));
        await PlanRangesAsync(call, plan);
        return plan with
        {
            Unmerged = await UnmergedAsync(call, plan),
            Impacts = await impacts.PlanAsync(session, plan, dryRun),
        };
    }

    public async Task<PrepareTransitionResponse> TransitionAsync(Call call, PrepareTransitionRequest request) =>
        await new LifecycleService.LifecycleServiceClient(peers.AsSystem(call)).PrepareTransitionAsync(request);

    private async Task<HashSet<long>> UnmergedAsync(Call call, ReleasePlan plan)
    {
        var asked = new CheckDescentRequest();
        foreach (var result in plan.Results.Where(plan.Releases))
        {
            if (ReleasePlan.PredecessorOf(result, plan.Revisions, orIf: plan.Releases) is { } earlier)
            {
                asked.AncestorIds[result.IterationId] = earlier.IterationId;
            }
        }

        var stamps = new StampService.StampServiceClient(peers.AsSystem(call));
        return asked.AncestorIds.Count == 0 ? [] : [.. (await stamps.CheckDescentAsync(asked)).LackingIds];
    }

    private async Task PlanRangesAsync(Call call, ReleasePlan plan)
    {
        var planned = plan.Results.Where(plan.Releases)
            .SelectMany(result => plan.DetailsOf(result).Planned, (result, stamp) => (Result: result, Stamp: stamp))
            .ToList();
        var contextIds = planned.Select(one => one.Stamp.ContextId).Except([0]).ToList();
        var deleted = contextIds
            .Except((await versioning.RevisionsAsync(call.Elevated(), contextIds)).Select(one => one.MasterId))
            .ToHashSet();
        plan.Refusals.AddRange(planned.Where(one => deleted.Contains(one.Stamp.ContextId)).Select(one =>
            new Blocker(one.Result, "is planned for an end item that was deleted, so remove it and add it again")));
        var assignments = planned.Where(one => !deleted.Contains(one.Stamp.ContextId))
            .Select(one => new Assignment { VersionId = one.Result.Id, Stamp = one.Stamp });
        try
        {
            var prepared = await new EffectivityService.EffectivityServiceClient(peers.AsSystem(call))
                .PrepareEffectivityAsync(new() { Assignments = { assignments } });
            plan.Changes.AddRange(prepared.Changes);
        }
        catch (RpcException refusal) when (refusal.Reason() == ErrorReason.WrongState)
        {
            plan.Refusals.Add(
                new(plan.Notice, $"plans ranges that cannot be closed off. {refusal.Status.Detail.TrimEnd('.')}"));
        }
    }

    private async Task<ReleasePlan> GatherAsync(Session session, ObjectVersion notice)
    {
        var (system, links) = (session.Call.Elevated(), await LinkStore.WithTasksAsync(session, notice.Id));
        var tasks = (await versioning.FindAsync(
            system,
            links.Where(link => link.Kind == ChangeLinkKind.Task).Select(link => link.VersionId)))
            .FindAll(task => task.State != ItemKinds.Canceled);
        var holders = tasks.Select(task => task.Id).Append(notice.Id).ToHashSet();
        links.RemoveAll(link => link.Kind != ChangeLinkKind.Resulting || !holders.Contains(link.ItemId));

        // Results are read before their lines, so that a check-in in between fails the commit.
        var results = await versioning.FindAsync(system, links.Select(link => link.VersionId));
        var lines = await new StructureService.StructureServiceClient(peers.As(system))
            .ListLinesAsync(new() { Parents = { results.Select(result => ObjectRef.ToVersion(result.Id)) } });
        var children = lines.Lines.Select(one => (one.VersionId, one.Line.ChildId)).ToList();
        var submitted = await session.QueryAsync(
            $"SELECT * FROM submissions WHERE phase = {notice.Lifecycle.Phase}",
            row => (row.Id("version_id"), row.Id("iteration_id")));
        var masterIds = results.Select(result => result.MasterId).Union(children.Select(use => use.ChildId));
        var revisions = (await versioning.RevisionsAsync(system, masterIds)).ToLookup(version => version.MasterId);
        return new(notice, tasks.FindAll(task => !task.Lifecycle.Frozen), results)
        {
            Links = links.ToLookup(link => link.VersionId),
            Submitted = submitted.ToDictionary(),
            Children = children.ToLookup(use => use.VersionId, use => use.ChildId),
            Revisions = revisions,
        };
    }
}
