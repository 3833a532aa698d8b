using System.Text.RegularExpressions;
using Plm.Platform.Text;

namespace Plm.Effectivity.Model;

/// <summary>A set of values, held as ordered ranges that neither overlap nor touch.</summary>
internal sealed partial class RangeSet
{
    private const int MostDashesTried = 12;

    private readonly RangeFormat _format;
    private readonly List<Interval> _intervals = [];

    public RangeSet(RangeFormat format, IEnumerable<Interval> intervals)
    {
        _format = format;
        foreach (var next in intervals.OrderBy(interval => interval.Start, StringComparer.Ordinal))
        {
            if (_intervals is not [.., var last] || !RunsInto(last, next))
            {
                _intervals.Add(next);
            }
            else if (last.End is not null && next.Reaches(last.End))
            {
                _intervals[^1] = last with { End = next.End };
            }
        }
    }

    public IReadOnlyList<Interval> Intervals => _intervals;

    public bool IsEmpty => _intervals.Count == 0;

    public static RangeSet Of(RangeFormat format, EffectivityStamp stamp)
    {
        if (stamp.Keys.Count > 0 && stamp.KeySpace != format.KeySpace)
        {
            throw new RefusalException(ErrorReason.WrongState, $"The ranges {stamp.Ranges} were set in another format.")
            {
                Remedy = "Set them again, the earliest revision first.",
            };
        }

        return new(format, stamp.Keys.Select(Interval.Of));
    }

    /// <summary>Reads a list such as <c>1-5, 9, 100-</c>.</summary>
    public static RangeSet Parse(RangeFormat format, string text)
    {
        var items = Names.Prose("the ranges", text).Split(',', StringSplitOptions.TrimEntries);
        if (format is NumberFormat { Digits: not 3 } && Thousands().Match(text) is { Success: true } grouped)
        {
            throw Refuse.Invalid($"A comma parts two ranges, so write {grouped.Value} without one.");
        }

        format.PrefetchValues(items.SelectMany(Readings).SelectMany(reading => new[] { reading.Start, reading.End }));
        return new(format, items.Select(item => ParseInterval(format, item)));
    }

    public bool IsSameAs(RangeSet other) => _intervals.SequenceEqual(other._intervals);

    public bool Includes(RangeSet other) => Intersect(other).IsSameAs(other);

    public RangeSet Union(RangeSet other) => new(_format, [.. _intervals, .. other._intervals]);

    public RangeSet Intersect(RangeSet other) => new(
        _format,
        from left in _intervals
        from right in other._intervals
        where left.Overlaps(right)
        select left.Intersect(right));

    public RangeSet Except(RangeSet other)
    {
        var kept = new List<Interval>();
        var first = 0;
        foreach (var interval in _intervals)
        {
            while (first < other._intervals.Count && !other._intervals[first].Reaches(interval.Start))
            {
                first++;
            }

            var holes = other._intervals.Skip(first).TakeWhile(hole => interval.Reaches(hole.Start));
            kept.AddRange(Without(interval, holes));
        }

        return new RangeSet(_format, kept);
    }

    /// <summary>A stamp with these ranges, and the kind and context of another.</summary>
    public EffectivityStamp ToStamp(EffectivityStamp scope) => new()
    {
        Kind = scope.Kind,
        ContextId = scope.ContextId,
        Context = scope.Context,
        KeySpace = _format.KeySpace,
        Ranges = ToString(),
        Keys = { _intervals.Select(interval => interval.ToKeyRange()) },
    };

    public override string ToString()
    {
        var keys = _intervals.SelectMany(interval => new[] { interval.Start, interval.End });
        _format.PrefetchKeys(keys.OfType<string>());
        return string.Join(", ", _intervals.Select(Print));
    }

    /// <summary>The ways to read an item, since a value may itself have dashes. An empty end is open.</summary>
    private static IEnumerable<(string Start, string End)> Readings(string item)
    {
        if (item.Split("..", 2, StringSplitOptions.TrimEntries) is [var start, var end])
        {
            yield return (start, end);
            yield break;
        }

        yield return (item, item);
        foreach (var (index, _) in item.Index().Where(at => at.Item == '-').Take(MostDashesTried))
        {
            yield return (item[..index].Trim(), item[(index + 1)..].Trim());
        }
    }

    /// <summary>Takes the first reading whose ends are values of the format.</summary>
    private static Interval ParseInterval(RangeFormat format, string item)
    {
        foreach (var reading in Readings(item))
        {
            if (format.KeyOf(reading.Start) is not { } start)
            {
                continue;
            }

            var interval = new Interval(start, format.KeyOf(reading.End));
            if (interval.End is null && reading.End.Length > 0)
            {
                continue;
            }

            if (!interval.Reaches(start))
            {
                throw Refuse.Invalid($"The range {Refuse.Quote(item)} ends before it starts.");
            }

            return interval;
        }

        throw Refuse.Field("a value or range", $"made of {format.Description}", item);
    }

    private bool RunsInto(Interval earlier, Interval later) =>
        earlier.Reaches(later.Start) || _format.AreAdjacent(earlier.End!, later.Start);

    private string Print(Interval interval)
    {
        var start = _format.ValueOf(interval.Start);
        if (interval.End == interval.Start)
        {
            return start;
        }

        var end = interval.End is null ? "" : _format.ValueOf(interval.End);
        return start + _format.RangeSeparator + end;
    }

    private IEnumerable<Interval> Without(Interval interval, IEnumerable<Interval> holes)
    {
        var start = interval.Start;
        foreach (var hole in holes)
        {
            if (string.CompareOrdinal(start, hole.Start) < 0)
            {
                yield return new Interval(start, _format.Add(hole.Start, -1));
            }

            if (hole.End is null || hole.End == interval.End || !interval.Reaches(hole.End)
                || _format.Add(hole.End, 1) is not { } resumed)
            {
                yield break;
            }

            start = resumed;
        }

        yield return interval with { Start = start };
    }

    // Read as a list, 1,000- would be 1 and 0-, and so every unit.
    [GeneratedRegex("(?<![0-9])[1-9][0-9]{0,2},0[0-9]{2}(?![0-9])")]
    private static partial Regex Thousands();
}
