namespace Plm.Change.Model;

/// <summary>Finds the causes that refuse a release.</summary>
internal sealed class ReleaseBlockers(ReleasePlan plan)
{
    /// <summary>The other routes have their own rules for what may move, so most causes are a notice's.</summary>
    public List<Blocker> All() => plan.Notice is null ? [.. plan.Refusals] :
    [
        .. plan.Refusals,
        .. LostResults(plan.Notice),
        .. CheckOuts(),
        .. BlockedCorrections(),
        .. plan.Results.Where(plan.Moves)
            .SelectMany(result => OwnCauses(plan.Notice, result), (result, cause) => new Blocker(result, cause)),
        .. UnmergedResults(),
        .. plan.Results.Where(plan.Releases).SelectMany(UnreleasedChildren),
    ];

    public IEnumerable<Blocker> UnreleasedChildren(ObjectVersion result)
    {
        foreach (var childId in plan.DependenciesOf(result).ChildIds)
        {
            var revisions = plan.Revisions[childId];
            if (!revisions.Any(child => WillServe(child, result)))
            {
                yield return new(result, WhyUnusable(revisions), revisions.Last());
            }
        }
    }

    private string WhyUnusable(IEnumerable<ObjectVersion> revisions)
    {
        if (revisions.Any(plan.Moves))
        {
            return "which this notice withdraws";
        }

        return revisions.Last() is { Lifecycle: { Frozen: true, Released: false } } withdrawn
            ? $"which is {withdrawn.State}, so replace it or remove its line"
            : "which is neither released nor in this notice";
    }

    private IEnumerable<Blocker> LostResults(ObjectVersion notice)
    {
        if (plan.Submitted.Keys.Except(plan.Results.Select(result => result.Id)).Any())
        {
            yield return new(notice, "no longer has all the results that were submitted");
        }
    }

    private IEnumerable<Blocker> BlockedCorrections() =>
        from result in plan.Results
        where plan.Corrections.Contains(result.Id)
        let obstacle = CorrectionRules.Obstacle(result, plan.Corrections[result.Id])
        where obstacle is not null
        select new Blocker(result, obstacle);

    private IEnumerable<Blocker> CheckOuts() =>
        from version in plan.Items.Concat(plan.Results)
        where version.CheckedOutBy.Length > 0
        select new Blocker(version, $"is checked out by {version.CheckedOutBy}");

    private IEnumerable<string> OwnCauses(ObjectVersion notice, ObjectVersion result)
    {
        var isUnderReview = notice.Lifecycle.Locked;
        if (isUnderReview && plan.Submitted.GetValueOrDefault(result.Id) != result.IterationId)
        {
            yield return "is not the iteration that was submitted for approval";
        }

        if (IsHeldByAnotherReview(result.Lifecycle))
        {
            yield return result.Lifecycle.AtGate ? "is held by another review, at a gate" : "is held by another review";
        }

        var links = plan.Links[result.Id];
        if (ItemLink.PlanDifferentRanges(links) || links.DistinctBy(link => link.Details.TargetState).Count() > 1)
        {
            yield return "has duplicate links with different plans";
        }

        if (plan.Releases(result) && HasLaterEffectiveRevision(result))
        {
            yield return "has been overtaken by the release of a later revision";
        }
    }

    /// <summary>The next submission merges them, unless that conflicts.</summary>
    private IEnumerable<Blocker> UnmergedResults() =>
        from result in plan.Results
        where plan.Moves(result) && plan.UnmergedIterations.Contains(result.IterationId)
        where !(plan.Releases(result) && HasLaterEffectiveRevision(result))
        let cause = "has been overtaken: an earlier revision has changes that it lacks, so merge that in"
        select new Blocker(result, cause) { StartsReviewAgain = true };

    private bool IsHeldByAnotherReview(LifecycleStamp stamp) =>
        stamp.AtGate || (stamp is { Locked: true, LeadId: not 0 } && stamp.LeadId != plan.Notice?.Id);

    private bool HasLaterEffectiveRevision(ObjectVersion result) =>
        plan.Revisions[result.MasterId].Any(other => result.IsEarlierThan(other) && other.Lifecycle.Effective);

    /// <summary>Whether a released BOM could pick this revision of a child for the result.</summary>
    private bool WillServe(ObjectVersion child, ObjectVersion result)
    {
        var isInAnotherDownstreamView = child.UpstreamId != 0 && child.View != result.View;
        if (isInAnotherDownstreamView)
        {
            return false;
        }

        if (plan.Moves(child))
        {
            return plan.Releases(child);
        }

        // A result that cannot move blocks the release in its own name, and need not be named again as a child.
        return plan.Links.Contains(child.Id) || child is { Lifecycle.Released: true, OneOffOf: 0 };
    }
}
