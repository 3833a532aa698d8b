using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Model;

/// <summary>
/// All that a release rests on as it was read, and all that it would commit. The planner starts with what is required,
/// and each of its steps gives a plan with one more part.
/// </summary>
/// <param name="Notice">Null on every route but a notice's.</param>
/// <param name="Tasks">The notice's open tasks.</param>
/// <param name="Results">The versions that get a new state or new ranges in their own right.</param>
internal sealed record ReleasePlan(ObjectVersion? Notice, List<ObjectVersion> Tasks, List<ObjectVersion> Results)
{
    /// <summary>The notice, promotion request or version at a gate whose review decides. Null with no review.</summary>
    public ObjectVersion? Lead { get; init; } = Notice;

    /// <summary>The resulting links, by version id.</summary>
    public required ILookup<long, ItemLink> Links { get; init; }

    /// <summary>The correcting links, by version id. Their versions are results too.</summary>
    public ILookup<long, ItemLink> Corrections { get; init; } = Array.Empty<ItemLink>().ToLookup(one => one.VersionId);

    /// <summary>The iterations that went to review, by version id. Empty before a review.</summary>
    public required IReadOnlyDictionary<long, long> Submitted { get; init; }

    /// <summary>What the results and their other revisions name, by version id.</summary>
    public required IReadOnlyDictionary<long, IterationDependencies> Dependencies { get; init; }

    /// <summary>All revisions of the results and of what they name, by master id.</summary>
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
    public IReadOnlyList<StampChange> RangeChanges
    {
        get;
        init
        {
            field = value;
            NextRanges = value.SelectMany(change => change.Effectivities, (change, stamp) => (change.VersionId, stamp))
                .ToLookup(one => one.VersionId, one => one.stamp);
        }
    } = [];

    /// <summary>The ranges that results were given and do not get, since a later revision keeps them.</summary>
    public IReadOnlyList<StampChange> Withheld { get; init; } = [];

    /// <summary>The results' iterations that do not descend from that of the released revision before them.</summary>
    public HashSet<long> UnmergedIterations { get; init; } = [];

    public Descent Descent { get; init; } = new(new());

    /// <summary>The drafts that get other labels and places, as they will be, by version id.</summary>
    public IReadOnlyDictionary<long, ObjectVersion> Placed { get; init; } = new Dictionary<long, ObjectVersion>();

    public BaselinePlan Baselines { get; init; } = new([], []);

    /// <summary>What delegates apply to objects of their own types after the commit.</summary>
    public IReadOnlyList<ObjectEffect> ObjectEffects { get; init; } = [];

    /// <summary>What other services and delegates have refused.</summary>
    public IReadOnlyList<Blocker> Refusals { get; init; } = [];

    public IEnumerable<StampChange> Changes => StateChanges.Concat(RangeChanges);

    public IEnumerable<ObjectVersion> AllRevisions => Revisions.SelectMany(revisions => revisions);

    /// <summary>The notice and its tasks, which move with the results.</summary>
    public IEnumerable<ObjectVersion> Items => Notice is null ? [] : Tasks.Prepend(Notice);

    /// <summary>It only gives objects their first revisions, for all units alike.</summary>
    public bool IsFirstRelease => Results.SelectMany(result => Revisions[result.MasterId])
        .All(version => !version.Lifecycle.Effective && RangesAfter(version).Count == 0);

    private Dictionary<long, LifecycleStamp> NextStamps { get; init; } = [];

    private ILookup<long, EffectivityStamp>? NextRanges { get; init; }

    public static bool AltersAnything(StampChange change) =>
        change.Lifecycle is not null || change.Effectivities.Count > 0;

    public ReleasePlan Refusing(params IEnumerable<Blocker> more) => this with { Refusals = [.. Refusals, .. more] };

    /// <summary>The version with the label and place that it has after the release.</summary>
    public ObjectVersion AsPlaced(ObjectVersion version) => Placed.GetValueOrDefault(version.Id, version);

    public LinkDetails DetailsOf(ObjectVersion result) =>
        Links.Contains(result.Id) ? ItemLink.Preferred(Links[result.Id]).Details : new();

    public IterationDependencies DependenciesOf(ObjectVersion version) =>
        Dependencies.GetValueOrDefault(version.Id) ?? new();

    /// <summary>The parts that some of a result's revisions use, and others or none before it do not.</summary>
    public IEnumerable<long> ChildrenThatComeOrGo(ObjectVersion result)
    {
        var revisions = Revisions[result.MasterId].Where(CountsForUnits).ToList();
        var isFirst = !revisions.Exists(one => one.Lifecycle.Effective);
        var hasRanges = revisions.Exists(one => RangesAfter(one).Count > 0);
        return revisions.SelectMany(one => DependenciesOf(one).ChildIds)
            .CountBy(id => id)
            .Where(uses => isFirst || uses.Value < revisions.Count || (hasRanges && !Arrives(result)))
            .Select(uses => uses.Key);
    }

    public ObjectVersion? PredecessorOf(ObjectVersion result) => Predecessors.Of(result, Revisions[result.MasterId]);

    /// <summary>Whether the release gives it a new state, of whatever kind.</summary>
    public bool Moves(ObjectVersion version) => NextStamps.ContainsKey(version.Id);

    /// <summary>Whether it is to be released, and not, say, made obsolete.</summary>
    public bool Releases(ObjectVersion version) => NextStamps.GetValueOrDefault(version.Id)?.Released == true;

    /// <summary>Whether it is to be released, or goes on to another state before its first release.</summary>
    public bool ApprovesContentOf(ObjectVersion version) =>
        Releases(version) || (Moves(version) && !version.Lifecycle.Sealed);

    /// <summary>Whether it begins to count for units.</summary>
    public bool Arrives(ObjectVersion version) => !version.Lifecycle.Effective && IsEffectiveAfterwards(version);

    /// <summary>Whether it stops being released, as by becoming obsolete.</summary>
    public bool Withdraws(ObjectVersion version) => version.Lifecycle.Released && !IsReleasedAfterwards(version);

    public LifecycleStamp StampAfter(ObjectVersion version) =>
        NextStamps.GetValueOrDefault(version.Id, version.Lifecycle);

    public string StateAfter(ObjectVersion version) => Moves(version) ? NextStamps[version.Id].State : version.State;

    public bool IsReleasedAfterwards(ObjectVersion version) => StampAfter(version).Released;

    public bool IsEffectiveAfterwards(ObjectVersion version) => StampAfter(version).Effective;

    /// <summary>Whether units can have it before the release, or after.</summary>
    public bool CountsForUnits(ObjectVersion version) => version.Lifecycle.Effective || IsEffectiveAfterwards(version);

    public List<EffectivityStamp> RangesAfter(ObjectVersion version) =>
    [
        .. (NextRanges?[version.Id] ?? []).UnionBy(version.Effectivities, stamp => (stamp.Kind, stamp.ContextId))
            .Where(stamp => stamp.Cause != RangeCause.Cleared),
    ];

    /// <summary>Whether it gets new ranges from the notice, and stays in its state.</summary>
    public bool OnlyCorrects(ObjectVersion result) => Corrections.Contains(result.Id) && !Links.Contains(result.Id);

    /// <summary>The ranges that the notice gives a version: as it releases it, or as a correction.</summary>
    public IEnumerable<EffectivityStamp> PlannedFor(ObjectVersion version)
    {
        var corrected = Corrections[version.Id].Where(_ => version.Lifecycle.Effective);
        return corrected.SelectMany(link => link.Details.Planned)
            .UnionBy(Releases(version) ? DetailsOf(version).Planned : [], stamp => (stamp.Kind, stamp.ContextId));
    }

    /// <summary>Every cause that refuses the release. With none, it may be committed.</summary>
    public List<Blocker> Blockers() => new ReleaseBlockers(this).All();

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
}
