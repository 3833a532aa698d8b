using Plm.Change.Impacts;
using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Releases;

/// <summary>
/// Works out a release by any route. The preview, the submission and the release itself share it, so they cannot
/// disagree.
/// </summary>
internal sealed class ReleasePlanner(
    VersioningPeer versioning,
    LifecyclePeer lifecycle,
    DraftPeer drafts,
    PlanLoader loader,
    RangePlanner ranges,
    BaselinePlanner baselines,
    ObjectImpactPlanner objectImpacts,
    Peers peers)
{
    /// <summary>Whether a review of it ends in a release.</summary>
    public static bool LeadsRelease(ObjectVersion lead) =>
        lead.Kind() == ItemKind.Notice || lead.IsPromotionRequest() || (!lead.IsChangeItem() && lead.Lifecycle.AtGate);

    /// <summary>For a notice.</summary>
    public async Task<ReleasePlan> PlanAsync(Session session, ObjectVersion notice, bool dryRun)
    {
        var plan = await baselines.PlanAsync(session, notice, await PlanStampsAsync(session, notice, dryRun), dryRun);
        return await objectImpacts.PlanAsync(session, notice, plan, dryRun);
    }

    /// <summary>A dry run for a notice, a promotion request or a version at a gate.</summary>
    public Task<ReleasePlan> PlanReviewAsync(Session session, ObjectVersion lead, bool withBaselines) =>
        withBaselines && lead.Kind() == ItemKind.Notice
            ? PlanAsync(session, lead, dryRun: true)
            : PlanStampsAsync(session, lead, dryRun: true);

    /// <summary>For states and ranges that another service has decided on.</summary>
    public async Task<ReleasePlan> PlanDirectAsync(Session session, CheckReleaseRequest request)
    {
        var call = session.Call;
        var altering = request.Changes.Where(ReleasePlan.AltersAnything).ToList();
        var ids = altering.Concat(request.Withheld).Select(change => change.VersionId);
        var results = (await versioning.FindAsync(call.Elevated(), ids)).FindAll(version => !version.IsChangeItem());
        var resultIds = results.Select(result => result.Id).ToHashSet();
        altering.RemoveAll(change => !resultIds.Contains(change.VersionId));
        var plan = await loader.OfResultsAsync(call, results) with
        {
            StateChanges = altering.FindAll(change => change.Lifecycle is not null),
            RangeChanges = altering.FindAll(change => change.Lifecycle is null),
            Withheld = request.Withheld,
        };
        return await ranges.PlanAsync(session, await PlaceDraftsAsync(session.Call, plan));
    }

    private async Task<ReleasePlan> PlanStampsAsync(Session session, ObjectVersion lead, bool dryRun)
    {
        var plan = await loader.OfReviewAsync(session, lead);
        plan = await PlanStatesAsync(session.Call, plan, dryRun);
        plan = await PlaceDraftsAsync(session.Call, plan);
        plan = await ranges.PlanAsync(session, plan);
        return plan.Notice is null ? plan : await FindUnmergedAsync(session.Call, plan);
    }

    /// <summary>Has lifecycle prepare the new states of the results, and of a notice and its open tasks.</summary>
    private async Task<ReleasePlan> PlanStatesAsync(Call call, ReleasePlan plan, bool dryRun)
    {
        List<ObjectVersion> all = [.. plan.Items, .. plan.Results.Where(result => !plan.OnlyCorrects(result))];
        var targets = plan.Results.ToDictionary(result => result.Id, result => plan.DetailsOf(result).TargetState);

        // What is frozen moves only to a state that was asked for, so that a second release never makes it obsolete.
        bool HasNowhereToGo(ObjectVersion one) =>
            one.Lifecycle.Frozen && string.IsNullOrEmpty(targets.GetValueOrDefault(one.Id));

        var staying = all.FindAll(HasNowhereToGo);
        var prepared = await lifecycle.PrepareAsync(call, new()
        {
            Objects = { all.Except(staying) },
            Transition = plan.Notice is null ? LifecyclePeer.Promote : LifecyclePeer.Change,
            Targets = { targets },
            DryRun = dryRun,
            AllowRefused = true,
        });
        var refused = all.Where(one => prepared.Refused.ContainsKey(one.Id));
        return (plan with { StateChanges = prepared.Changes })
            .Refusing(staying.Select(one => new Blocker(one, $"is already {one.State}")))
            .Refusing(refused.Select(one => new Blocker(one, $"cannot be moved: {prepared.Refused[one.Id]}")));
    }

    /// <summary>Asks versioning what the results build on, their labels, and which cannot be released.</summary>
    private async Task<ReleasePlan> PlaceDraftsAsync(Call call, ReleasePlan plan)
    {
        plan = plan with { Descent = new(await drafts.CompareAsync(call, Descent.PairsOf(plan))) };
        var arriving = plan.Results.FindAll(plan.Arrives);
        var lagsBehind = arriving.Exists(
            result => plan.PredecessorOf(result) is { } earlier && !plan.Descent.BuildsOn(result, earlier));
        var meetsOtherDrafts = plan.AllRevisions.Any(
            one => one.SetAside || one.IsBesideSeries() || (one.IsOpenDraft() && !plan.Arrives(one)));
        if (arriving.Count == 0 || !(meetsOtherDrafts || lagsBehind))
        {
            return plan;
        }

        var placed = await drafts.PlaceAsync(call, arriving);
        var obstacles = placed.Obstacles.UnionBy(plan.Notice is null ? placed.Unmerged : [], one => one.Key)
            .ToDictionary();
        var blocked = arriving.Where(result => obstacles.ContainsKey(result.Id));
        return (plan with { Placed = placed.Moved.ToDictionary(version => version.Id) })
            .Refusing(blocked.Select(result => new Blocker(result, obstacles[result.Id])));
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
