namespace Plm.Versioning.Structures;

/// <summary>The version that a configuration chose, if any, and why.</summary>
internal readonly record struct Pick(ObjectVersion? Version, string Reason);

/// <summary>A configuration's rule for choosing among one part's revisions.</summary>
/// <param name="State">Only versions in this state count, unless it is empty.</param>
/// <param name="Unit">The one serial, lot or date that is asked about, if any.</param>
internal sealed record VersionPicker(string State, EffectivityStamp? Unit)
{
    private readonly Dictionary<EffectivityStamp, string?> _covering = new(ReferenceEqualityComparer.Instance);

    public static VersionPicker Latest => new("", null);

    /// <summary>The name of the baseline whose members are picked, if any.</summary>
    public string Baseline { get; init; } = "";

    public DateTimeOffset? AsOf { get; init; }

    public string View { get; init; } = "";

    /// <summary>The view and those above it, the nearest first, once they have been looked up.</summary>
    public string[] Views { get; init; } = [];

    public string Sandbox { get; init; } = "";

    /// <summary>Stamps to take as committed, by version id, or null for none.</summary>
    public ILookup<long, StampChange>? Assumed { get; init; }

    /// <summary>Set by a read in one snapshot that shows no more of a version than a BOM does.</summary>
    public RevisionCache? Cache { get; init; }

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
        var candidates = State.Length == 0 ? revisions : revisions.Where(version => version.State == State);
        if (Unit is not null)
        {
            return ChooseEffective(candidates, Unit);
        }

        return (candidates.LastOrDefault(version => version.OneOffOf == 0), State) switch
        {
            (null, _) => new(null, $"no revision is {State}"),
            (var latest, "") => new(latest, "the latest revision"),
            (var latest, _) => new(latest, $"the latest revision that is {State}"),
        };
    }

    private Pick ChooseEffective(IEnumerable<ObjectVersion> candidates, EffectivityStamp unit)
    {
        var (match, general, isReleased) = (default(Pick), default(ObjectVersion), false);
        foreach (var version in candidates)
        {
            if (!version.Lifecycle.Effective)
            {
                continue;
            }

            (var stamp, isReleased) = (StampOf(version, unit), true);
            if (stamp is { Keys.Count: > 0 } && stamp.KeySpace != unit.KeySpace)
            {
                return new(null, "its ranges were set in another format, and must be set again");
            }

            // A one-off exists for the units that it names, so there it beats the main series.
            general = stamp is null && version.OneOffOf == 0 ? version : general;
            if (stamp is not null && match.Version is not { OneOffOf: not 0 } && Covering(stamp, unit) is { } reason)
            {
                match = new(version, reason);
            }
        }

        return match.Version is not null ? match
            : general is not null ? new(
                general, $"the latest released revision with no range; none has {unit.Describe()}")
            : new(
                null,
                isReleased ? $"no released revision is effective for {unit.Describe()}" : "no revision is released");
    }

    private static EffectivityStamp? StampOf(ObjectVersion version, EffectivityStamp unit)
    {
        EffectivityStamp? anywhere = null;
        for (var index = 0; index < version.Effectivities.Count; index++)
        {
            var stamp = version.Effectivities[index];
            if (stamp.HasScopeOf(unit))
            {
                return stamp;
            }

            anywhere = stamp.Kind == unit.Kind && stamp.ContextId == 0 ? stamp : anywhere;
        }

        return anywhere;
    }

    /// <summary>The reason, if the ranges have the unit. Many parts share a stamp, so each is looked at once.</summary>
    private string? Covering(EffectivityStamp stamp, EffectivityStamp unit) =>
        _covering.TryGetValue(stamp, out var reason)
            ? reason
            : _covering[stamp] = stamp.Covers(unit.Keys[0].Start)
            ? $"the latest released revision whose range ({stamp.Ranges}) has {unit.Describe()}"
            : null;
}
