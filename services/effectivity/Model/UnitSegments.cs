using Plm.Effectivity.V1;

namespace Plm.Effectivity.Model;

internal static class UnitSegments
{
    /// <summary>
    /// Cuts all the units at each start and end of some ranges, so that no range holds only part of a piece.
    /// </summary>
    public static IEnumerable<Segment> Of(
        RangeFormat format, EffectivityStamp scope, IEnumerable<EffectivityStamp> stamps)
    {
        var intervals = stamps.Where(stamp => stamp.KeySpace == format.KeySpace)
            .SelectMany(stamp => RangeSet.Of(format, stamp).Intervals).Distinct().ToList();

        // Without arithmetic nothing says what lies between the ranges, so they are the pieces.
        var pieces = format.HasArithmetic ? Cut(format, intervals) : intervals;
        return pieces.Select(
            piece => new Segment
            {
                Units = new RangeSet(format, [piece]).ToStamp(scope),
                Sample = format.ValueOf(piece.Start),
            });
    }

    private static IEnumerable<Interval> Cut(RangeFormat format, List<Interval> intervals)
    {
        string? KeyAfter(Interval interval) => interval.End is null ? null : format.Add(interval.End, 1);

        var starts = intervals.SelectMany(interval => new[] { interval.Start, KeyAfter(interval) })
            .Append(format.FirstKey)
            .OfType<string>()
            .Distinct()
            .Order(StringComparer.Ordinal)
            .ToList();
        foreach (var (index, start) in starts.Index())
        {
            var isLast = index == starts.Count - 1;
            yield return new Interval(start, isLast ? null : format.Add(starts[index + 1], -1));
        }
    }
}
