using Plm.Effectivity.Formats;

namespace Plm.Effectivity.Ranges;

/// <summary>Keys from a start to an end, both inclusive. With no end it is open.</summary>
internal readonly record struct Interval(string Start, string? End)
{
    public bool Reaches(string key) => End is null || string.CompareOrdinal(End, key) >= 0;
}

/// <summary>A set of values, held as ordered ranges that neither overlap nor touch.</summary>
internal sealed class RangeSet
{
    private readonly RangeFormat _format;
    private readonly List<Interval> _intervals = [];

    public RangeSet(RangeFormat format, IEnumerable<Interval> intervals)
    {
        _format = format;
        foreach (var next in intervals.OrderBy(interval => interval.Start, StringComparer.Ordinal))
        {
            if (_intervals is not [.., var last]
                || !(last.Reaches(next.Start) || format.Add(last.End!, 1) == next.Start))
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
        new(format, stamp.Keys.Select(range => new Interval(range.Start, range.End.Length > 0 ? range.End : null)));

    /// <summary>Reads a list such as <c>1-5, 9, 100-</c>.</summary>
    public static RangeSet Parse(RangeFormat format, string text) =>
        new(format, text.Split(',', StringSplitOptions.TrimEntries).Select(item => ParseInterval(format, item)));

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
        Ranges = ToString(),
        Keys = { _intervals.Select(interval => new KeyRange { Start = interval.Start, End = interval.End ?? "" }) },
    };

    public override string ToString() => string.Join(", ", _intervals.Select(interval => interval.End == interval.Start
        ? _format.ValueOf(interval.Start)
        : _format.ValueOf(interval.Start)
            + _format.Through + (interval.End is null ? "" : _format.ValueOf(interval.End))));

    private static Interval ParseInterval(RangeFormat format, string item)
    {
        string Key(string value) => format.KeyOf(value)
            ?? throw Refuse.Field($"each value in the range {Refuse.Quote(item)}", format.Description, value);

        var separator = item.Contains("..", StringComparison.Ordinal) ? ".." : format.Through;
        var interval = item.Split(separator, 2, StringSplitOptions.TrimEntries) switch
        {
            [var start, ""] => new Interval(Key(start), null),
            [var start, var end] => new Interval(Key(start), Key(end)),
            _ => new Interval(Key(item), Key(item)),
        };
        return interval.Reaches(interval.Start)
            ? interval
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

            if (hole.End is null || _format.Add(hole.End, 1) is not { } resumed || !interval.Reaches(resumed))
            {
                yield break;
            }

            start = resumed;
        }

        yield return interval with { Start = start };
    }
}
