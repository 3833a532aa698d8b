using Grpc.Core;
using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Effectivity.V1;

namespace Plm.Change.Releases;

/// <summary>
/// Has effectivity work out a release's ranges: those that become actual, those that are corrected, those that stop
/// counting, and what the other revisions give up or get back.
/// </summary>
internal sealed class RangePlanner(VersioningPeer versioning, GovernedLinks governed, Peers peers)
{
    public async Task<ReleasePlan> PlanAsync(Session session, ReleasePlan plan)
    {
        var call = session.Call;
        var assignments = await AssignmentsAsync(session, plan);
        var undone = plan.Results.FindAll(
            one => one.Lifecycle.Effective && !plan.IsEffectiveAfterwards(one) && one.Effectivities.Count > 0);
        if (assignments.Count == 0 && undone.Count == 0)
        {
            return plan;
        }

        var deleted = await DeletedEndItemsAsync(call, assignments.Select(assignment => assignment.Stamp));
        var orphanIds = assignments.Where(one => deleted.Contains(one.Stamp.ContextId)).Select(one => one.VersionId);
        plan = plan.Refusing(
            from result in plan.Results.IntersectBy(orphanIds, one => one.Id)
            select new Blocker(result, "is planned for an end item that was deleted, so remove it and add it again"));
        var request = new PrepareEffectivityRequest
        {
            Assignments = { assignments.Where(assignment => !deleted.Contains(assignment.Stamp.ContextId)) },
            WithdrawnIds = { undone.Select(result => result.Id) },
        };
        try
        {
            var prepared = await new EffectivityService.EffectivityServiceClient(peers.AsSystem(call))
                .PrepareEffectivityAsync(request);
            return plan with
            {
                RangeChanges = [.. plan.RangeChanges, .. prepared.Changes],
                Withheld = [.. plan.Withheld, .. prepared.Withheld],
            };
        }
        catch (RpcException refusal) when (refusal.Reason() == ErrorReason.WrongState)
        {
            var subject = plan.Notice ?? undone.FirstOrDefault()
                ?? plan.Results.First(result => result.Id == assignments[0].VersionId);
            var cause = $"plans ranges that cannot be closed off. {refusal.Status.Detail.TrimEnd('.')}";
            return plan.Refusing(new Blocker(subject, cause));
        }
    }

    private static Assignment AssignmentOf(ReleasePlan plan, ObjectVersion result, EffectivityStamp stamp)
    {
        var assignment = new Assignment { VersionId = result.Id, Stamp = stamp };
        if (plan.Notice is { } notice)
        {
            var description = plan.Corrections[result.Id].Concat(plan.Links[result.Id])
                .Select(link => link.Details.Description)
                .FirstOrDefault(text => text.Length > 0);
            assignment.Note = new() { Author = notice.Owner, Reason = description ?? notice.Name };
        }

        return assignment;
    }

    private async Task<List<Assignment>> AssignmentsAsync(Session session, ReleasePlan plan)
    {
        var ranges = await ComingRangesAsync(session, plan);
        return
        [
            .. from result in plan.Results
               from stamp in plan.Arrives(result) ? ranges.Of(result) : plan.PlannedFor(result)
               select AssignmentOf(plan, result, stamp),
        ];
    }

    /// <summary>Only a view version that follows its upstream needs more than the plan has read.</summary>
    private async Task<ComingRanges> ComingRangesAsync(Session session, ReleasePlan plan)
    {
        var unreleased = plan.Results.Where(result => plan.Arrives(result) && result.UpstreamId != 0)
            .SelectMany(result => plan.Revisions[result.MasterId])
            .Where(version => !version.Lifecycle.Effective)
            .DistinctBy(version => version.Id)
            .Column(version => version.Id);
        if (unreleased.Length == 0)
        {
            return new(plan, openLinks: [], histories: new());
        }

        var links = (await governed.ToResultsAsync(session, unreleased)).Where(one => one.IsOpen);
        var histories = await versioning.RangeHistoriesAsync(session.Call, unreleased);
        return new(plan, links.Select(one => one.Link), histories);
    }

    private async Task<HashSet<long>> DeletedEndItemsAsync(Call call, IEnumerable<EffectivityStamp> stamps)
    {
        var masterIds = stamps.Select(stamp => stamp.ContextId).Except([0]).ToList();
        var existing = await versioning.RevisionsAsync(call.Elevated(), masterIds);
        return [.. masterIds.Except(existing.Select(version => version.MasterId))];
    }
}
