namespace Plm.Versioning.Resolving;

/// <summary>A serial of one end item, say.</summary>
internal readonly record struct ScopedKey(RangeScope Scope, string Key);

/// <summary>What is known of one unit, and the rule that picks its revision from that.</summary>
/// <param name="EndItem">What it is a unit of, if that is known.</param>
/// <param name="Day">The key of the day on which it is built.</param>
/// <param name="Named">Its serial, lot, MSN or block, if that is known.</param>
internal sealed record UnitFacts(MasterId? EndItem, string Day, ScopedKey? Named)
{
    private enum Fit
    {
        Out,
        Open,
        Matching,
    }

    /// <summary>One more value, which is tried to see whether it would matter.</summary>
    public ScopedKey? Supposed { get; init; }

    /// <summary>
    /// A revision is out if a range that can be judged lacks the value. Of the rest, the latest with a matching range
    /// wins; failing that, the latest. A one-off counts only where a range of it matches.
    /// </summary>
    public VersionSummary? Choose(List<VersionSummary> released)
    {
        VersionSummary? matching = null;
        VersionSummary? matchingAside = null;
        VersionSummary? open = null;
        foreach (var version in released)
        {
            var fit = FitOf(version);
            if (fit == Fit.Matching && version.RevisionOrder > 0)
            {
                matching = Later(matching, version);
            }
            else if (fit == Fit.Matching)
            {
                matchingAside = Later(matchingAside, version);
            }
            else if (fit == Fit.Open && !version.IsOneOff)
            {
                open = Later(open, version);
            }
        }

        // The main series and the one-offs each have an order of their own, so only their winners are compared.
        return matchingAside is null ? matching ?? open : Later(matching, matchingAside);
    }

    /// <summary>The value to hold against one of a version's ranges, or null if they cannot be judged.</summary>
    public string? KeyFor(RangeStamp ranges, VersionSummary version)
    {
        if (Named is { } named && named.Scope == ranges.Scope)
        {
            return named.Key;
        }

        if (Supposed is { } supposed && supposed.Scope == ranges.Scope)
        {
            return supposed.Key;
        }

        if (ranges.Scope.Kind != UnitKind.Date)
        {
            return null;
        }

        // Dates with no end item hold for all, unless the revision has others for this end item.
        var counts = ranges.Scope.EndItem is null ? !HasOwnDates(version) : ranges.Scope.EndItem == EndItem;
        return counts ? Day : null;
    }

    private static VersionSummary Later(VersionSummary? best, VersionSummary next) =>
        best is null || !next.WasReleasedBefore(best) ? next : best;

    private static bool HasRangesIn(VersionSummary version, RangeScope scope) =>
        version.Ranges.Any(ranges => ranges.Scope == scope);

    private bool HasOwnDates(VersionSummary version) =>
        EndItem is not null && version.Ranges.Count > 1 && HasRangesIn(version, new(UnitKind.Date, EndItem));

    private Fit FitOf(VersionSummary version)
    {
        var fit = Fit.Open;

        // By index, since this runs for each revision of each part and an enumerator would be allocated.
        for (var index = 0; index < version.Ranges.Count; index++)
        {
            var ranges = version.Ranges[index];
            if (KeyFor(ranges, version) is not { } key)
            {
                continue;
            }

            if (!ranges.Contains(key))
            {
                return Fit.Out;
            }

            fit = Fit.Matching;
        }

        return fit;
    }
}
