namespace Plm.Versioning.Resolving;

/// <summary>Holds revisions' ranges against the unit that is asked about.</summary>
internal sealed class UnitJudge(AskedUnit unit)
{
    // Many parts share a stamp, so each is looked at once. A stamp that lacks the unit has null.
    private readonly Dictionary<RangeStamp, string?> _reasons = new(ReferenceEqualityComparer.Instance);

    public AskedUnit Unit => unit;

    /// <summary>It has none of the unit's kind and end item, so they say nothing against it.</summary>
    public bool HasNoRanges(VersionSummary version) => RangesOf(version) is null;

    public bool HasRangesInAnotherFormat(VersionSummary version) =>
        RangesOf(version) is { Keys.Count: > 0 } ranges && ranges.KeySpace != unit.Stamp.KeySpace;

    public bool HasUnit(VersionSummary version) => ReasonFor(version) is not null;

    public string WhyItHasUnit(VersionSummary version) => ReasonFor(version)!;

    /// <summary>Those for the unit's end item, or else those of its kind that hold for every end item.</summary>
    private RangeStamp? RangesOf(VersionSummary version)
    {
        var scope = unit.Stamp.Scope;
        RangeStamp? forEveryEndItem = null;

        // By index, since this runs for each revision of each part and an enumerator would be allocated.
        for (var index = 0; index < version.Ranges.Count; index++)
        {
            var ranges = version.Ranges[index];
            if (ranges.Scope == scope)
            {
                return ranges;
            }

            if (ranges.Scope == scope with { EndItem = null })
            {
                forEveryEndItem = ranges;
            }
        }

        return forEveryEndItem;
    }

    private string? ReasonFor(VersionSummary version)
    {
        if (RangesOf(version) is not { } ranges)
        {
            return null;
        }

        if (!_reasons.TryGetValue(ranges, out var reason))
        {
            reason = ranges.Contains(unit.Key)
                ? $"the latest released revision whose range ({ranges.Text}) has {unit.Description}"
                : null;
            _reasons[ranges] = reason;
        }

        return reason;
    }
}
