using System.Text.RegularExpressions;
using Plm.Effectivity.Formats;
using Plm.Platform.Text;

namespace Plm.Effectivity.Ranges;

/// <summary>Keys from a start to an end, both inclusive. With no end it is open.</summary>
internal readonly record struct Interval(string Start, string? End)
{
    public bool Reaches(string key) => End is null || string.CompareOrdinal(End, key) >= 0;
}

/// <summary>A set of values, held as ordered ranges that neither overlap nor touch.</summary>
internal sealed partial class RangeSet
{
    private readonly RangeFormat _format;
    private readonly List<Interval> _intervals = [];

    public RangeSet(RangeFormat format, IEnumerable<Interval> intervals)
    {
        _format = format;
        foreach (var next in intervals.OrderBy(interval => interval.Start, StringComparer.Ordinal))
        {
            if (_intervals is not [.., var last]
                || !(last.Reaches(next.Start) || format.AreAdjacent(last.End!, next.Start)))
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

    public static RangeSet Of(RangeFormat format, EffectivityStamp stamp) =>
        stamp.Keys.Count == 0 || stamp.KeySpace == format.KeySpace
        ? new(format, stamp.Keys.Select(range => new Interval(range.Start, range.End.Length > 0 ? range.End : null)))
        : throw new RefusalException(ErrorReason.WrongState, $"The ranges {stamp.Ranges} were set in another format.")
        {
            Remedy = "Set them again, the earliest revision first.",
        };

    /// <summary>Reads a list such as <c>1-5, 9, 100-</c>.</summary>
    public static RangeSet Parse(RangeFormat format, string text)
    {
        var items = Names.Prose("the ranges", text).Split(',', StringSplitOptions.TrimEntries);
        if (format is NumberFormat { Digits: not 3 } && Thousands().Match(text) is { Success: true } grouped)
        {
            throw Refuse.Invalid($"A comma parts two ranges, so write {grouped.Value} without one.");
        }

        format.ExpectValues(items.SelectMany(Readings).SelectMany(reading => new[] { reading.Start, reading.End }));
        return new(format, items.Select(item => ParseInterval(format, item)));
    }

    public RangeSet Union(RangeSet other) => new(_format, [.. _intervals, .. other._intervals]);

    public RangeSet Intersect(RangeSet other) => new(
        _format,
        from left in _intervals
        from right in other._intervals
        where left.Reaches(right.Start) && right.Reaches(left.Start)
        select new Interval(
            string.CompareOrdinal(left.Start, right.Start) > 0 ? left.Start : right.Start,
            left.End is not null && right.Reaches(left.End) ? left.End : right.End));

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

            kept.AddRange(
                Without(interval, other._intervals.Skip(first).TakeWhile(hole => interval.Reaches(hole.Start))));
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
        Keys = { _intervals.Select(interval => new KeyRange { Start = interval.Start, End = interval.End ?? "" }) },
    };

    public override string ToString()
    {
        _format.ExpectKeys(_intervals.SelectMany(interval => new[] { interval.Start, interval.End }).OfType<string>());
        return string.Join(", ", _intervals.Select(interval => interval.End == interval.Start
            ? _format.ValueOf(interval.Start)
            : _format.ValueOf(interval.Start)
                + _format.Through + (interval.End is null ? "" : _format.ValueOf(interval.End))));
    }

    /// <summary>The ways to read an item, since a value may itself have dashes. An empty end is open.</summary>
    private static IEnumerable<(string Start, string End)> Readings(string item) =>
        item.Split("..", 2, StringSplitOptions.TrimEntries) is [var start, var end]
            ? [(start, end)]
            : item.Index().Where(at => at.Item == '-').Take(12)
                .Select(at => (item[..at.Index].Trim(), item[(at.Index + 1)..].Trim())).Prepend((item, item));

    private static Interval ParseInterval(RangeFormat format, string item)
    {
        var readings = Readings(item).Where(
            one => format.KeyOf(one.Start) is not null && (one.End.Length == 0 || format.KeyOf(one.End) is not null));
        var interval = readings.Select(one => new Interval(format.KeyOf(one.Start)!, format.KeyOf(one.End)))
            .FirstOrDefault();
        return interval.Start is null ? throw Refuse.Field("a value or range", $"made of {format.Description}", item)
            : interval.Reaches(interval.Start) ? interval
            : throw Refuse.Invalid($"The range {Refuse.Quote(item)} ends before it starts.");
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
