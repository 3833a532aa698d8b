namespace Plm.Versioning.Model;

/// <summary>What a range counts. Tables hold these numbers.</summary>
internal enum UnitKind
{
    Date = 1,
    Serial = 2,
    Lot = 3,
    Msn = 4,
    Block = 5,
}

/// <summary>How a version came by its ranges. Stored stamps hold these numbers.</summary>
internal enum StampCause
{
    Unknown = 0,
    Set = 1,
    ClosedOff = 2,
    GivenBack = 3,
    Inherited = 4,
    Withdrawn = 5,

    /// <summary>Such a stamp ends the one of its scope, and does not take its place.</summary>
    Cleared = 6,
}

/// <summary>Serials of one end item, say. Dates may have no end item, and then hold for all.</summary>
internal readonly record struct RangeScope(UnitKind Kind, MasterId? EndItem);

/// <summary>A range whose ends sort as plain text. Both are inclusive, and an open range has no end.</summary>
internal readonly record struct KeyInterval(string Start, string? End)
{
    public bool Contains(string key) =>
        string.CompareOrdinal(Start, key) <= 0 && (End is null || string.CompareOrdinal(key, End) <= 0);

    public bool Overlaps(KeyInterval other) => Contains(other.Start) || other.Contains(Start);
}

/// <summary>The ranges that were approved for a version, before later revisions took any.</summary>
internal sealed record Approval(string Text, IReadOnlyList<KeyInterval> Keys);

/// <summary>
/// The ranges that the effectivity service gave a version in one scope. With no ranges the version is effective
/// nowhere, which differs from having no stamp: later revisions took all that it had.
/// </summary>
/// <param name="Scope">What the ranges count.</param>
/// <param name="Text">The ranges as users write them, such as "1-5, 100-".</param>
/// <param name="Keys">The same ranges as keys.</param>
/// <param name="KeySpace">Keys compare only with those of the same space, which depends on the format.</param>
internal sealed record RangeStamp(RangeScope Scope, string Text, IReadOnlyList<KeyInterval> Keys, string KeySpace)
{
    /// <summary>Null where release 0.1.0 set the ranges.</summary>
    public Approval? Approved { get; init; }

    public StampCause Cause { get; init; }

    public bool Contains(string key)
    {
        // By index, since a BOM asks this a million times and an enumerator would be allocated.
        for (var index = 0; index < Keys.Count; index++)
        {
            if (Keys[index].Contains(key))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether two versions' ranges have a scope in common, and share some values in each such.</summary>
    public static bool Overlap(IEnumerable<RangeStamp> left, IEnumerable<RangeStamp> right)
    {
        var shared = left.Join(
                right,
                one => one.Scope,
                other => other.Scope,
                (one, other) => one.Keys.Any(interval => other.Keys.Any(interval.Overlaps)))
            .ToList();
        return shared.Count > 0 && !shared.Contains(false);
    }

    /// <summary>The same ranges, for a view version that is made from this stamp's version.</summary>
    public RangeStamp Inherited() => this with { Approved = new(Text, Keys), Cause = StampCause.Inherited };
}
