namespace Plm.Effectivity.Model;

/// <summary>Keys from a start to an end, both inclusive. With no end it is open.</summary>
internal readonly record struct Interval(string Start, string? End)
{
    public static Interval Of(KeyRange range) => new(range.Start, range.End.Length > 0 ? range.End : null);

    /// <summary>Whether it has not ended before the key.</summary>
    public bool Reaches(string key) => End is null || string.CompareOrdinal(End, key) >= 0;

    public bool Overlaps(Interval other) => Reaches(other.Start) && other.Reaches(Start);

    /// <summary>What it shares with an interval that it overlaps.</summary>
    public Interval Intersect(Interval other)
    {
        var laterStart = string.CompareOrdinal(Start, other.Start) > 0 ? Start : other.Start;
        var earlierEnd = End is not null && other.Reaches(End) ? End : other.End;
        return new(laterStart, earlierEnd);
    }

    public KeyRange ToKeyRange() => new() { Start = Start, End = End ?? "" };
}
