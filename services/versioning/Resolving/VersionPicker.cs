namespace Plm.Versioning.Resolving;

/// <summary>The version that a question picks, if any, and why.</summary>
internal readonly record struct Pick(VersionSummary? Version, string Reason)
{
    public static Pick None(string reason) => new(null, reason);
}

/// <summary>
/// Picks one of a part's revisions. They are given in order: one-offs from the newest, then the main series.
/// </summary>
/// <param name="state">Only revisions in this state count, if one is given.</param>
/// <param name="unit">The serial, lot or date that is asked about, if any.</param>
/// <param name="views">The view that is asked about and those above it, the nearest first. Empty when none is.</param>
internal sealed class VersionPicker(StateName? state, AskedUnit? unit, IReadOnlyList<ViewName> views)
{
    private readonly UnitJudge? _judge = unit is null ? null : new(unit);
    private readonly string _latestReason =
        state is null ? "the latest revision" : $"the latest revision that is {state}";

    public bool AsksForView => views.Count > 0;

    public static VersionPicker LatestIn(IReadOnlyList<ViewName> views) => new(state: null, unit: null, views);

    /// <summary>With no view asked about, only the view in which a part began counts.</summary>
    public bool Reaches(VersionSummary version) =>
        AsksForView ? version.View is not { } view || views.Contains(view) : !version.IsViewVersion;

    /// <summary>The nearest view that has a revision to pick decides. A part in no view is the same in all.</summary>
    public Pick Choose(IEnumerable<VersionSummary> revisions)
    {
        var reached = revisions.Where(Reaches).ToList();
        if (!AsksForView || reached.Exists(version => version.View is null))
        {
            return ChooseInView(reached);
        }

        var pick = Pick.None($"it has no version in {views[0]} or above");
        foreach (var view in views.Where(view => reached.Exists(version => version.View == view)))
        {
            pick = ChooseInView(reached.FindAll(version => version.View == view));
            if (pick.Version is not null)
            {
                return pick with { Reason = $"in {view}, {pick.Reason}" };
            }
        }

        return pick;
    }

    /// <summary>
    /// Among released revisions, the latest whose ranges have the value. Failing that, the latest with no ranges of
    /// that kind and context.
    /// </summary>
    private static Pick ChooseForUnit(List<VersionSummary> candidates, UnitJudge judge)
    {
        var released = candidates.FindAll(version => version.Lifecycle.IsEffective);
        if (released.Count == 0)
        {
            return Pick.None("no revision is released");
        }

        if (released.Exists(judge.HasRangesInAnotherFormat))
        {
            return Pick.None("its ranges were set in another format, and must be set again");
        }

        // A one-off exists for the units that it names, so there it beats the main series.
        var havingUnit = released.FindAll(judge.HasUnit);
        if ((havingUnit.Find(version => version.IsOneOff) ?? havingUnit.LastOrDefault()) is { } match)
        {
            return new(match, judge.WhyItHasUnit(match));
        }

        if (released.FindLast(version => !version.IsOneOff && judge.HasNoRanges(version)) is { } unranged)
        {
            return new(unranged, $"the latest released revision with no range; none has {judge.Unit.Description}");
        }

        return Pick.None($"no released revision is effective for {judge.Unit.Description}");
    }

    private Pick ChooseInView(List<VersionSummary> revisions)
    {
        var candidates = state is null ? revisions : revisions.FindAll(version => version.State == state);
        if (_judge is not null)
        {
            return ChooseForUnit(candidates, _judge);
        }

        return candidates.FindLast(version => !version.IsOneOff) is { } latest
            ? new(latest, _latestReason)
            : Pick.None($"no revision is {state}");
    }
}
