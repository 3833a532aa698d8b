using Plm.Effectivity.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Model;

/// <summary>Units or days that no range tells apart, and one of them to ask about.</summary>
internal sealed record Piece(EffectivityStamp Units, string Sample)
{
    /// <summary>It has the first unit, or days that have passed.</summary>
    public bool MayBeBuilt { get; init; }

    /// <summary>It is only the serial 0 that lies before a range such as 1-, and that nobody builds.</summary>
    public bool IsBeforeTheFirst { get; init; }

    public static List<Piece> OfDays(IEnumerable<Segment> segments, string today) =>
    [
        .. segments.Select(
            one => new Piece(one.Units, one.Sample) { MayBeBuilt = string.CompareOrdinal(one.Sample, today) < 0 }),
    ];

    public static List<Piece> OfUnits(IReadOnlyList<Segment> segments, IEnumerable<EffectivityStamp> ranges)
    {
        var startsAtZero = segments is [{ Units.Keys: [var first] }, ..]
            && first.Start == first.End
            && first.Start.All(digit => digit == '0')
            && !ranges.Any(stamp => stamp.Includes(first.Start));
        return
        [
            .. segments.Select((one, index) => new Piece(one.Units, one.Sample)
            {
                IsBeforeTheFirst = startsAtZero && index == 0,
                MayBeBuilt = index == (startsAtZero ? 1 : 0),
            }),
        ];
    }
}

/// <summary>
/// How a release changes the units of one piece that are built on the days of another. A piece is null when no range
/// tells any two apart.
/// </summary>
internal sealed record UnitOutcome(Piece? Units, Piece? Days, DiffStructuresResponse Diff)
{
    public bool HasRealUnits => Units?.IsBeforeTheFirst != true;

    public bool MayBeBuilt => Units?.MayBeBuilt != false && Days?.MayBeBuilt != false;
}

/// <summary>The outcomes that differ in the same way, in some units on some days. An empty list means all.</summary>
internal sealed record AlikeOutcomes(List<Piece> Units, List<Piece> Days, List<UnitOutcome> Outcomes)
{
    /// <summary>With the ids of all that any of the outcomes tells of.</summary>
    public IEnumerable<Difference> Differences =>
        Outcomes[0].Diff.Differences.Select((difference, index) => new Difference(difference.WithoutIds())
        {
            VersionIds = { Outcomes.SelectMany(one => one.Diff.Differences[index].VersionIds).Distinct() },
            MasterIds = { difference.MasterIds },
        });

    /// <summary>The outcomes are those of every piece of units with every piece of days, in order.</summary>
    public static IEnumerable<AlikeOutcomes> Group(List<UnitOutcome> outcomes)
    {
        var unitPieces = outcomes.Select(one => one.Units).Distinct().Count();
        var dayPieces = outcomes.Select(one => one.Days).Distinct().Count();
        static List<Piece> UnlessAll(IEnumerable<Piece?> pieces, int all) =>
            pieces.Distinct().ToList() is var some && some.Count < all ? [.. some.OfType<Piece>()] : [];
        static string KeyOf(UnitOutcome outcome) =>
            string.Join('\n', outcome.Diff.Differences.Select(difference => difference.WithoutIds()));

        return
            from alike in outcomes.Where(one => one.Diff.Differences.Count > 0).GroupBy(KeyOf)
            from sameDays in alike.GroupBy(one => one.Units)
                .GroupBy(units => string.Join(' ', units.Select(one => one.Days?.Sample)))
            let members = sameDays.SelectMany(units => units).ToList()
            select new AlikeOutcomes(
                UnlessAll(members.Select(one => one.Units), unitPieces),
                UnlessAll(members.Select(one => one.Days), dayPieces),
                members);
    }
}
