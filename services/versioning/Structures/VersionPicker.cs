namespace Plm.Versioning.Structures;

/// <summary>The version that a configuration chose, if any, and why.</summary>
internal readonly record struct Pick(ObjectVersion? Version, string Reason);

/// <summary>A configuration's rule for choosing among one part's revisions.</summary>
/// <param name="State">Only versions in this state count, unless it is empty.</param>
/// <param name="Unit">The one serial, lot or date that is asked about, if any.</param>
internal sealed record VersionPicker(string State, EffectivityStamp? Unit)
{
    public static VersionPicker Latest { get; } = new("", null);

    /// <summary>The name of the baseline whose members are picked, if any.</summary>
    public string Baseline { get; init; } = "";

    public DateTimeOffset? AsOf { get; init; }

    public string View { get; init; } = "";

    /// <summary>The view and those above it, the nearest first, once they have been looked up.</summary>
    public string[] Views { get; init; } = [];

    public string Sandbox { get; init; } = "";

    /// <summary>Stamps to take as committed, by version id, or null for none.</summary>
    public ILookup<long, StampChange>? Assumed { get; init; }

    /// <summary>It asks for work as it stands, and so shows working copies.</summary>
    public bool IsLatest => this is { State: "", Unit: null, Baseline: "", AsOf: null };

    /// <summary>Takes the view and the sandbox from the top's reference, where it has none of its own.</summary>
    public VersionPicker For(ObjectRef top) => this with
    {
        View = View.Length > 0 ? View : top.View.Trim(),
        Sandbox = Sandbox.Length > 0 ? Sandbox : top.Sandbox.Trim(),
    };

    public bool Reaches(ObjectVersion version) =>
        Views.Length == 0 ? version.UpstreamId == 0 : version.View.Length == 0 || Views.Contains(version.View);

    /// <summary>Chooses, other than by baseline, among revisions that are in order, the oldest first.</summary>
    public Pick Choose(IEnumerable<ObjectVersion> revisions)
    {
        if (Views.Length == 0)
        {
            return ChooseInView(revisions.Where(Reaches));
        }

        var last = new Pick(null, $"it has no version in {Views[0]} or above");
        foreach (var view in revisions.Where(Reaches)
            .GroupBy(one => one.View).OrderBy(one => Array.IndexOf(Views, one.Key)))
        {
            last = ChooseInView(view);
            if (last.Version is not null)
            {
                return view.Key.Length == 0 ? last : last with { Reason = $"in {view.Key}, {last.Reason}" };
            }
        }

        return last;
    }

    private Pick ChooseInView(IEnumerable<ObjectVersion> revisions)
    {
        var candidates = revisions.Where(version => State.Length == 0 || version.State == State);
        if (Unit is not null)
        {
            return ChooseEffective([.. candidates.Where(version => version.Lifecycle.Effective)], Unit);
        }

        return (candidates.LastOrDefault(version => version.OneOffOf == 0), State) switch
        {
            (null, _) => new(null, $"no revision is {State}"),
            (var latest, "") => new(latest, "the latest revision"),
            (var latest, _) => new(latest, $"the latest revision that is {State}"),
        };
    }

    private static Pick ChooseEffective(List<ObjectVersion> released, EffectivityStamp unit)
    {
        var key = unit.Keys[0].Start;
        EffectivityStamp? StampOf(ObjectVersion version) => version.Effectivities.FirstOrDefault(unit.HasScopeOf)
            ?? version.Effectivities.FirstOrDefault(stamp => stamp.Kind == unit.Kind && stamp.ContextId == 0);
        if (released.Exists(
            version => StampOf(version) is { Keys.Count: > 0 } stamp && stamp.KeySpace != unit.KeySpace))
        {
            return new(null, "its ranges were set in another format, and must be set again");
        }

        // A one-off exists for the units that it names, so there it beats the main series.
        var matches = released.FindAll(version => StampOf(version)?.Covers(key) == true);
        if ((matches.Find(version => version.OneOffOf != 0) ?? matches.LastOrDefault()) is { } match)
        {
            return new(
                match, $"the latest released revision whose range ({StampOf(match)!.Ranges}) has {unit.Describe()}");
        }

        return released.FindLast(version => version.OneOffOf == 0 && StampOf(version) is null) switch
        {
            { } general => new(general, $"the latest released revision with no range; none has {unit.Describe()}"),
            null when released.Count > 0 => new(null, $"no released revision is effective for {unit.Describe()}"),
            null => new(null, "no revision is released"),
        };
    }
}
