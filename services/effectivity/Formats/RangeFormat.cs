namespace Plm.Effectivity.Formats;

/// <summary>
/// How one kind of value is written and ordered. Each value has one key, and keys sort as plain text.
/// </summary>
internal abstract class RangeFormat
{
    /// <summary>What a value looks like, for messages.</summary>
    public abstract string Description { get; }

    /// <summary>What is printed between the ends of a range. A dash is read only where it is also printed.</summary>
    public abstract string Through { get; }

    public static RangeFormat For(EffectivityKind kind) => kind switch
    {
        EffectivityKind.Date => new DateFormat(),
        EffectivityKind.Serial or EffectivityKind.Lot or EffectivityKind.Msn or EffectivityKind.Block =>
            new IntegerFormat(),
        _ => throw Refuse.Field("the kind of effectivity", "date, serial, lot, MSN or block", $"{kind}"),
    };

    /// <summary>Null when the text is not a value of this format.</summary>
    public abstract string? KeyOf(string value);

    public abstract string ValueOf(string key);

    /// <summary>The key so many steps on, or null when that passes an end of the format.</summary>
    public abstract string? Add(string key, long steps);
}
