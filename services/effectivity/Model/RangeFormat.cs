using System.Globalization;

namespace Plm.Effectivity.Model;

/// <summary>
/// How one kind of value is written. Each value has an ordinal, and its key is that ordinal, padded to sort as text.
/// </summary>
internal abstract class RangeFormat
{
    /// <summary>What a value looks like, for messages.</summary>
    public abstract string Description { get; }

    /// <summary>Formats that share this give equal values equal keys.</summary>
    public abstract string KeySpace { get; }

    /// <summary>What is printed between the ends of a range.</summary>
    public virtual string RangeSeparator => "..";

    public virtual bool HasArithmetic => true;

    /// <summary>The key of its first value, if it is known to have one.</summary>
    public virtual string? FirstKey => KeyOf(Smallest);

    protected virtual long Smallest => 0;

    protected virtual long Largest => 999_999_999_999_999_999;

    /// <summary>Null when the text is not a value of this format.</summary>
    public string? KeyOf(string value) => value.Length > 0 && Parse(value) is { } ordinal ? KeyOf(ordinal) : null;

    public string ValueOf(string key) => Print(OrdinalOf(key));

    /// <summary>The key so many steps on, or null when that passes an end of the format.</summary>
    public string? Add(string key, long steps)
    {
        if (!HasArithmetic)
        {
            throw new RefusalException(
                ErrorReason.WrongState,
                $"The format has no arithmetic, so nothing says what comes before or after {ValueOf(key)}.");
        }

        return KeyOf((Int128)OrdinalOf(key) + steps);
    }

    public bool AreAdjacent(string left, string right) =>
        HasArithmetic && Math.Abs(OrdinalOf(left) - OrdinalOf(right)) == 1;

    /// <summary>Lets a format that must ask someone ask about many at once.</summary>
    public virtual void PrefetchValues(IEnumerable<string> values)
    {
    }

    public virtual void PrefetchKeys(IEnumerable<string> keys)
    {
    }

    protected static long OrdinalOf(string key) => long.Parse(key, CultureInfo.InvariantCulture);

    protected static long? WholeNumber(string text) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : null;

    protected abstract long? Parse(string value);

    protected abstract string Print(long ordinal);

    private string? KeyOf(Int128 ordinal) => ordinal >= Smallest && ordinal <= Largest ? $"{ordinal:D18}" : null;
}
