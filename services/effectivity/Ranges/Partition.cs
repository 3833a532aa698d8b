using Plm.Effectivity.Formats;
using Plm.Effectivity.V1;

namespace Plm.Effectivity.Ranges;

internal static class Partition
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
        var starts = intervals.SelectMany(one => new[] { one.Start, one.End is null ? null : format.Add(one.End, 1) })
            .Append(format.FirstKey).OfType<string>().Distinct().Order(StringComparer.Ordinal).ToList();
        return starts.Select(
            (start, index) => new Interval(start, index + 1 < starts.Count ? format.Add(starts[index + 1], -1) : null));
    }
}
