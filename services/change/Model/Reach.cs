using Plm.Versioning.V1;

namespace Plm.Change.Model;

/// <summary>What lies above a release's results, and below the parts that they newly use.</summary>
/// <param name="Users">The results, and the versions above them that matter.</param>
/// <param name="Dependencies">What those name, by version id.</param>
/// <param name="Revisions">All revisions of all that was reached, whose ranges tell units apart.</param>
internal sealed record Reach(
    List<ObjectVersion> Users,
    IReadOnlyDictionary<long, IterationDependencies> Dependencies,
    List<ObjectVersion> Revisions)
{
    /// <summary>The versions that have a line for a part, by the part's master id.</summary>
    private ILookup<long, ObjectVersion> Parents => field ??= Users
        .SelectMany(user => DependenciesOf(user).ChildIds, (user, childId) => (user, childId))
        .ToLookup(use => use.childId, use => use.user);

    public IEnumerable<ObjectVersion> ParentsOf(long masterId) => Parents[masterId];

    /// <summary>The versions that a revision of a document describes, each with the id of that revision.</summary>
    public IEnumerable<(ObjectVersion Owner, long DocumentId)> DescribedBy(long documentMasterId) =>
        from user in Users
        from link in DependenciesOf(user).Documents
        where link.MasterId == documentMasterId && link.VersionId != 0
        select (user, link.VersionId);

    /// <summary>The versions that link to a document, and to no revision of it.</summary>
    public IEnumerable<ObjectVersion> ReferringTo(long documentMasterId) =>
        Users.Where(user =>
            DependenciesOf(user).Documents.Any(link => link.MasterId == documentMasterId && link.VersionId == 0));

    /// <summary>The masters from a part up to its end items.</summary>
    public HashSet<long> AtOrAbove(params IEnumerable<long> masterIds)
    {
        var found = new HashSet<long>();
        var waiting = new Stack<long>(masterIds);
        while (waiting.TryPop(out var id))
        {
            foreach (var parent in found.Add(id) ? Parents[id] : [])
            {
                waiting.Push(parent.MasterId);
            }
        }

        return found;
    }

    /// <summary>The ranges before and after the release, by the master id of their end item, or 0 for none.</summary>
    public ILookup<long, EffectivityStamp> Ranges(ReleasePlan plan) =>
        Revisions.Where(plan.CountsForUnits)
            .SelectMany(version => version.Effectivities.Concat(plan.RangesAfter(version)))
            .Distinct()
            .ToLookup(stamp => stamp.ContextId);

    /// <summary>
    /// The parts that units are built of: those that no released assembly has, and those in whose units ranges are
    /// given. An unreleased assembly hides nothing, since it has no units.
    /// </summary>
    public List<ObjectVersion> EndItems(ReleasePlan plan)
    {
        var ranges = Ranges(plan);
        var above = AtOrAbove(plan.Results.Select(result => result.MasterId));
        bool IsEndItem(IGrouping<long, ObjectVersion> part)
        {
            var parents = Parents[part.Key];
            var hasUnits = part.Any(one => one.Lifecycle.Effective);
            var isContained = hasUnits
                ? parents.Any(parent => parent.Lifecycle.Effective)
                : parents.Any(plan.CountsForUnits);
            return part.Any(plan.CountsForUnits) && (!isContained || ranges.Contains(part.Key));
        }

        return
        [
            .. Revisions.Where(one => one.IsPart() && above.Contains(one.MasterId))
                .GroupBy(one => one.MasterId)
                .Where(IsEndItem)
                .Select(part => part.Last())
                .OrderBy(part => part.Number, StringComparer.Ordinal),
        ];
    }

    /// <summary>The downstream views in which anything reached has a version that units can get.</summary>
    public List<string> DownstreamViews(ReleasePlan plan) =>
    [
        .. Revisions.Where(one => one.UpstreamId != 0 && plan.CountsForUnits(one))
            .Select(one => one.View)
            .Distinct()
            .Order(StringComparer.Ordinal),
    ];

    /// <summary>Whether every unit is alike, and each of its lines finds a revision after the release.</summary>
    public bool ResolvesAlike(ReleasePlan plan) =>
        Ranges(plan).Count == 0
        && Revisions.Where(one => one.IsPart()).GroupBy(one => one.MasterId).All(part =>
            part.All(one => one.UpstreamId == 0)
            && part.Any(one => one.OneOffOf == 0 && plan.IsEffectiveAfterwards(one)));

    public IterationDependencies DependenciesOf(ObjectVersion version) =>
        Dependencies.GetValueOrDefault(version.Id) ?? new();
}
