namespace Plm.Versioning.Resolving;

/// <summary>A revision that matters, and why. One that is neither the latest nor effective is a draft.</summary>
/// <param name="Version">The revision.</param>
/// <param name="IsLatest">It is the latest in its view.</param>
/// <param name="IsEffective">It is released, and some unit has it.</param>
internal readonly record struct Relevant(VersionSummary Version, bool IsLatest, bool IsEffective);

/// <summary>Which of an object's revisions matter to where-used and to the impact of a change.</summary>
internal static class Relevance
{
    /// <summary>
    /// In each view: the latest, the released ones that some question by effectivity picks, and the drafts beside the
    /// main series. A revision that later ones have replaced in every unit is left out.
    /// </summary>
    public static List<Relevant> Of(IReadOnlyList<VersionSummary> revisions)
    {
        if (revisions is [{ Ranges.Count: 0, RevisionOrder: > 0 } only])
        {
            return [new(only, IsLatest: true, only.Lifecycle.IsEffective)];
        }

        var relevant = new List<Relevant>();
        foreach (var view in revisions.GroupBy(version => version.View))
        {
            var latest = view.Where(version => version.RevisionOrder > 0).MaxBy(version => version.RevisionOrder);
            var released = view.Where(version => version.Lifecycle.IsEffective).ToList();
            var picked = SampleUnits(released).Select(unit => unit.Choose(released)?.Id).ToHashSet();
            relevant.AddRange(
                from version in view
                let one = new Relevant(version, version.Id == latest?.Id, picked.Contains(version.Id))
                where one.IsLatest || one.IsEffective || IsDraftAside(version)
                select one);
        }

        return relevant;
    }

    private static bool IsDraftAside(VersionSummary version) =>
        version is { RevisionOrder: < 0, IsSetAside: false, Lifecycle: { IsEffective: false, NeedsRevising: false } };

    /// <summary>One unit for each way in which a question can meet or miss the ranges.</summary>
    private static IEnumerable<UnitFacts> SampleUnits(List<VersionSummary> released)
    {
        var stamps = released.SelectMany(version => version.Ranges).ToList();
        var days = SampleKeys.Of(stamps.Where(stamp => stamp.Scope.Kind == UnitKind.Date));
        var endItems = stamps.Select(stamp => stamp.Scope.EndItem).Append(null).Distinct();
        var named =
            from scope in stamps.Where(stamp => stamp.Scope.Kind != UnitKind.Date).GroupBy(stamp => stamp.Scope)
            from key in SampleKeys.Of(scope)
            select new ScopedKey(scope.Key, key);
        return days.SelectMany(day => endItems.Select(endItem => new UnitFacts(endItem, day, Named: null))
            .Concat(named.Select(value => new UnitFacts(value.Scope.EndItem, day, value))));
    }
}
