namespace Plm.Versioning.Resolving;

/// <summary>The version that a question picks, if any, and why.</summary>
internal readonly record struct Pick(VersionSummary? Version, string Reason)
{
    /// <summary>For an assumed pick, what the question left unsaid that could change it. Otherwise null.</summary>
    public IReadOnlyList<RangeScope>? DependsOn { get; init; }

    public static Pick None(string reason) => new(null, reason);
}

/// <summary>
/// Picks one of a part's revisions. They are given in order: one-offs from the newest, then the main series.
/// </summary>
/// <param name="state">Only revisions in this state count, if one is given.</param>
/// <param name="unit">The unit that is asked about, if any.</param>
/// <param name="views">The view that is asked about and those above it, the nearest first. Empty when none is.</param>
internal sealed class VersionPicker(StateName? state, AskedUnit? unit, IReadOnlyList<ViewName> views)
{
    private readonly UnitJudge? _judge = unit is null ? null : new(unit);
    private readonly string _latestReason =
        state is null ? "the latest revision" : $"the latest revision that is {state}";

    public bool AsksForView => views.Count > 0;

    /// <summary>Picks the latest in the same views.</summary>
    public VersionPicker Latest => LatestIn(views);

    public static VersionPicker LatestIn(IReadOnlyList<ViewName> views) => new(state: null, unit: null, views);

    /// <summary>With no view asked about, only the view in which a part began counts.</summary>
    public bool Reaches(VersionSummary version) =>
        AsksForView ? version.View is not { } view || views.Contains(view) : !version.IsViewVersion;

    public Pick Choose(IEnumerable<VersionSummary> revisions)
    {
        var reached = revisions.Where(version => Reaches(version) && !version.IsBesideSeries).ToList();
        var pick = ChooseInNearestView(reached);
        if (_judge is null || !reached.Exists(_judge.LeavesOpen))
        {
            return pick;
        }

        List<List<VersionSummary>> byView = IsOneView(reached)
            ? [Released(reached)]
            : [.. views.Select(view => Released(reached.FindAll(version => version.View == view)))];
        var dependencies = _judge.DependenciesOf(pick.Version, byView);
        return dependencies.Count > 0 ? pick with { DependsOn = dependencies } : pick;
    }

    /// <summary>A part in no view is the same in all.</summary>
    private bool IsOneView(List<VersionSummary> reached) =>
        !AsksForView || reached.Exists(version => version.View is null);

    /// <summary>The nearest view that has a revision to pick decides.</summary>
    private Pick ChooseInNearestView(List<VersionSummary> reached)
    {
        if (IsOneView(reached))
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

    private List<VersionSummary> InState(List<VersionSummary> revisions) =>
        state is null ? revisions : revisions.FindAll(version => version.State == state);

    private List<VersionSummary> Released(List<VersionSummary> revisions) =>
        InState(revisions).FindAll(version => version.Lifecycle.IsEffective);

    private Pick ChooseInView(List<VersionSummary> revisions)
    {
        if (_judge is not null)
        {
            return _judge.Choose(Released(revisions));
        }

        var candidates = InState(revisions);
        return candidates.FindLast(version => !version.IsOneOff) is { } latest
            ? new(latest, _latestReason)
            : Pick.None($"no revision is {state}");
    }
}
