namespace Plm.Versioning.Model;

/// <summary>What a question says of where and when a part is built in.</summary>
/// <param name="Unit">A range with only the serial, lot, MSN or block that is asked about, if one is.</param>
/// <param name="Day">The day that is asked about, or else today.</param>
/// <param name="IsBuildDay">The question is about what is built on that day, and not about all units.</param>
/// <param name="EndItems">The question's end item, and the end items that it contains or is a part of.</param>
internal sealed record Occasion(RangeStamp? Unit, DateOnly Day, bool IsBuildDay, IReadOnlySet<MasterId> EndItems);

/// <summary>A deviation or waiver on one version.</summary>
/// <param name="Id">The variance itself.</param>
/// <param name="Units">The units and days that it covers. With none, it covers all.</param>
/// <param name="Expiry">The last day on which it holds.</param>
/// <param name="StandIn">The part that may be used instead.</param>
internal sealed record Variance(VersionId Id, IReadOnlyList<RangeStamp> Units, DateOnly? Expiry, MasterId? StandIn)
{
    /// <summary>
    /// Whether nothing in the question rules it out. Each end item's ranges are an alternative to the others', and days
    /// with no end item bind them all.
    /// </summary>
    public bool MayHold(Occasion occasion)
    {
        if (occasion.Day > Expiry)
        {
            return false;
        }

        bool AllMayInclude(IEnumerable<RangeStamp> stamps) => stamps.All(stamp => MayInclude(stamp, occasion));

        var byEndItem = Units.Where(stamp => stamp.Scope.EndItem is not null)
            .ToLookup(stamp => stamp.Scope.EndItem!.Value);
        var fitsAnEndItem = byEndItem.Any(stamps => occasion.EndItems.Contains(stamps.Key) && AllMayInclude(stamps));
        return (byEndItem.Count == 0 || fitsAnEndItem) && AllMayInclude(Units.Where(one => one.Scope.EndItem is null));
    }

    private static bool MayInclude(RangeStamp stamp, Occasion occasion)
    {
        if (stamp.Scope.Kind == UnitKind.Date)
        {
            // With no day asked about, days that are still to come count too.
            var day = occasion.Day.ToString("O", null);
            return DaysOf(stamp).Any(days => (occasion.IsBuildDay ? days : days with { Start = "" }).Contains(day));
        }

        if (occasion.Unit is not { } unit || unit.Scope != stamp.Scope || unit.KeySpace != stamp.KeySpace)
        {
            return true;
        }

        return stamp.Contains(unit.Keys[0].Start);
    }

    /// <summary>Days in their normal form, as in "2027-01-01..2027-01-31, 2027-03-01..", sort as plain text.</summary>
    private static IEnumerable<KeyInterval> DaysOf(RangeStamp stamp) =>
        from range in stamp.Text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
        let ends = range.Split("..")
        select new KeyInterval(ends[0], ends[^1].Length > 0 ? ends[^1] : null);
}
