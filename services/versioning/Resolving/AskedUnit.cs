namespace Plm.Versioning.Resolving;

/// <summary>One day, serial, lot, MSN or block.</summary>
/// <param name="Stamp">A range with only that value.</param>
/// <param name="Description">As in "serial 100 of BM-1000".</param>
internal sealed record AskedValue(RangeStamp Stamp, string Description)
{
    public string Key => Stamp.Keys[0].Start;
}

/// <summary>The unit that a question by effectivity is about.</summary>
/// <param name="EndItem">What it is a unit of. Null only for a date in a question that has no top.</param>
/// <param name="Day">The day on which it is built.</param>
internal sealed record AskedUnit(MasterId? EndItem, AskedValue Day)
{
    /// <summary>Its serial, lot, MSN or block, if the question names one.</summary>
    public AskedValue? Named { get; init; }

    /// <summary>The question gave no date, so today or the as-of day stands in.</summary>
    public bool IsDayAssumed { get; init; }

    public UnitFacts Facts => new(EndItem, Day.Key, Named is { } named ? new(named.Stamp.Scope, named.Key) : null);
}
