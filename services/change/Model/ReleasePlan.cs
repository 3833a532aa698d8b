using Plm.Change.V1;

namespace Plm.Change.Model;

/// <summary>
/// All that a release rests on as it was read, and all that it would commit. The planner starts with what is required,
/// and each of its steps gives a plan with one more part.
/// </summary>
internal sealed record ReleasePlan(ObjectVersion Notice, List<ObjectVersion> Tasks, List<ObjectVersion> Results)
{
    /// <summary>The resulting links, by version id.</summary>
    public required ILookup<long, ItemLink> Links { get; init; }

    /// <summary>The iterations that went to review, by version id. Empty before a review.</summary>
    public required IReadOnlyDictionary<long, long> Submitted { get; init; }

    /// <summary>The masters that each result uses, by version id.</summary>
    public required ILookup<long, long> Children { get; init; }

    /// <summary>All revisions of the results and their children, by master id.</summary>
    public required ILookup<long, ObjectVersion> Revisions { get; init; }

    /// <summary>The new life-cycle stamps. A version that cannot move has a refusal instead.</summary>
    public IReadOnlyList<StampChange> StateChanges
    {
        get;
        init
        {
            field = value;
            NextStamps = value.ToDictionary(change => change.VersionId, change => change.Lifecycle);
        }
    } = [];

    /// <summary>The results' new ranges, and what is left of those of their earlier revisions.</summary>
    public IReadOnlyList<StampChange> RangeChanges { get; init; } = [];

    /// <summary>The results' iterations that do not descend from that of the released revision before them.</summary>
    public HashSet<long> UnmergedIterations { get; init; } = [];

    public BaselinePlan Baselines { get; init; } = new([], []);

    /// <summary>What other services and delegates have refused.</summary>
    public IReadOnlyList<Blocker> Refusals { get; init; } = [];

    public IEnumerable<StampChange> Changes => StateChanges.Concat(RangeChanges);

    public IEnumerable<ObjectVersion> AllRevisions => Revisions.SelectMany(revisions => revisions);

    private Dictionary<long, LifecycleStamp> NextStamps { get; init; } = [];

    public ReleasePlan Refusing(params IEnumerable<Blocker> more) => this with { Refusals = [.. Refusals, .. more] };

    public LinkDetails DetailsOf(ObjectVersion result) => ItemLink.Preferred(Links[result.Id]).Details;

    public ObjectVersion? PredecessorOf(ObjectVersion result) => Predecessors.Of(result, Revisions[result.MasterId]);

    /// <summary>Whether the release gives it a new state, of whatever kind.</summary>
    public bool Moves(ObjectVersion version) => NextStamps.ContainsKey(version.Id);

    /// <summary>Whether it is to be released, and not, say, made obsolete.</summary>
    public bool Releases(ObjectVersion version) => NextStamps.GetValueOrDefault(version.Id)?.Released == true;

    public bool IsReleasedAfterwards(ObjectVersion version) =>
        NextStamps.GetValueOrDefault(version.Id, version.Lifecycle).Released;

    /// <summary>Every cause that refuses the release. With none, it may be committed.</summary>
    public List<Blocker> Blockers() =>
    [
        .. Refusals,
        .. LostResults(),
        .. CheckOuts(),
        .. Results.Where(Moves).SelectMany(OwnCauses, (result, cause) => new Blocker(result, cause)),
        .. Results.Where(Releases).SelectMany(UnreleasedChildren),
    ];

    /// <summary>
    /// Changes that alter nothing, but fail the commit if anything that the blockers rest on has moved: any revision of
    /// a result, or the latest released revision of a child in each view.
    /// </summary>
    public IEnumerable<StampChange> Witnesses()
    {
        var ofResults = Results.SelectMany(result => Revisions[result.MasterId]);
        var latestReleased = Revisions.SelectMany(
            revisions => revisions.Where(one => one.Lifecycle.Released).Reverse().DistinctBy(one => one.View));
        return ofResults.Concat(latestReleased).Select(one => new StampChange { VersionId = one.Id, Etag = one.Etag });
    }

    private IEnumerable<Blocker> LostResults()
    {
        if (Submitted.Keys.Except(Results.Select(result => result.Id)).Any())
        {
            yield return new(Notice, "no longer has all the results that were submitted");
        }
    }

    private IEnumerable<Blocker> CheckOuts() =>
        from version in Results.Concat(Tasks).Prepend(Notice)
        where version.CheckedOutBy.Length > 0
        select new Blocker(version, $"is checked out by {version.CheckedOutBy}");

    private IEnumerable<string> OwnCauses(ObjectVersion result)
    {
        var isUnderReview = Notice.Lifecycle.Locked;
        if (isUnderReview && Submitted.GetValueOrDefault(result.Id) != result.IterationId)
        {
            yield return "is not the iteration that was submitted for approval";
        }

        if (IsHeldByAnotherReview(result.Lifecycle))
        {
            yield return "is held by another review";
        }

        var links = Links[result.Id];
        if (ItemLink.PlanDifferentRanges(links) || links.DistinctBy(link => link.Details.TargetState).Count() > 1)
        {
            yield return "has duplicate links with different plans";
        }

        if (Releases(result) && HasLaterEffectiveRevision(result))
        {
            yield return "has been overtaken by the release of a later revision";
        }
        else if (UnmergedIterations.Contains(result.IterationId))
        {
            yield return "has been overtaken: an earlier revision has changes that it lacks, so merge that in";
        }
    }

    private bool IsHeldByAnotherReview(LifecycleStamp stamp) =>
        stamp.AtGate || (stamp is { Locked: true, LeadId: not 0 } && stamp.LeadId != Notice.Id);

    private bool HasLaterEffectiveRevision(ObjectVersion result) =>
        Revisions[result.MasterId].Any(other => result.IsEarlierThan(other) && other.Lifecycle.Effective);

    private IEnumerable<Blocker> UnreleasedChildren(ObjectVersion result)
    {
        foreach (var childId in Children[result.Id].Distinct())
        {
            var revisions = Revisions[childId];
            if (!revisions.Any(child => WillServe(child, result)))
            {
                var cause = revisions.Any(Moves)
                    ? "which this notice withdraws"
                    : "which is neither released nor in this notice";
                yield return new(result, cause, revisions.Last());
            }
        }
    }

    /// <summary>Whether a released BOM could pick this revision of a child for the result.</summary>
    private bool WillServe(ObjectVersion child, ObjectVersion result)
    {
        var isInAnotherDownstreamView = child.UpstreamId != 0 && child.View != result.View;
        if (isInAnotherDownstreamView)
        {
            return false;
        }

        if (Moves(child))
        {
            return Releases(child);
        }

        // A result that cannot move blocks the release in its own name, and need not be named again as a child.
        return Links.Contains(child.Id) || child is { Lifecycle.Released: true, OneOffOf: 0 };
    }
}
