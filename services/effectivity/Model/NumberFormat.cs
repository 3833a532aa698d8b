namespace Plm.Effectivity.Model;

/// <summary>A whole number, perhaps padded, between a prefix and a suffix.</summary>
internal sealed class NumberFormat(string prefix = "", int digits = 0, string suffix = "") : RangeFormat
{
    public int Digits => digits;

    public override string Description => $"whole numbers such as {Print(12)}";

    public override string KeySpace => "number";

    public override string RangeSeparator => prefix.Length + suffix.Length == 0 ? "-" : "..";

    /// <summary>A value may also be given as its bare number.</summary>
    protected override long? Parse(string value)
    {
        var hasAffixes = value.Length > prefix.Length + suffix.Length
            && value.StartsWith(prefix, StringComparison.OrdinalIgnoreCase)
            && value.EndsWith(suffix, StringComparison.OrdinalIgnoreCase);
        return WholeNumber(hasAffixes ? value[prefix.Length..^suffix.Length] : value);
    }

    protected override string Print(long ordinal) => prefix + $"{ordinal}".PadLeft(digits, '0') + suffix;
}
