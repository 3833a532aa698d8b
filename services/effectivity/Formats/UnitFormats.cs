using System.Globalization;

namespace Plm.Effectivity.Formats;

/// <summary>A whole number, perhaps padded, between a prefix and a suffix.</summary>
internal sealed class NumberFormat(string prefix = "", int digits = 0, string suffix = "") : RangeFormat
{
    public int Digits => digits;

    public override string Description => $"whole numbers such as {Print(12)}";

    public override string KeySpace => "number";

    public override string Through => prefix.Length + suffix.Length == 0 ? "-" : "..";

    protected override long? Parse(string value) => value.Length > prefix.Length + suffix.Length
        && value.StartsWith(prefix, StringComparison.OrdinalIgnoreCase)
        && value.EndsWith(suffix, StringComparison.OrdinalIgnoreCase)
            ? WholeNumber(value[prefix.Length..^suffix.Length])
            : WholeNumber(value);

    protected override string Print(long ordinal) => prefix + $"{ordinal}".PadLeft(digits, '0') + suffix;
}

internal sealed class AlphabeticFormat : RangeFormat
{
    public override string Description => "letters such as B or AC";

    public override string KeySpace => "letters";

    public override string Through => "-";

    protected override long Smallest => 1;

    protected override long Largest => Parse("ZZZZZZZZZZZZ")!.Value;

    protected override long? Parse(string value) => value.Length <= 12 && value.All(char.IsAsciiLetter)
        ? value.ToUpperInvariant().Aggregate(0L, (ordinal, letter) => (ordinal * 26) + (letter - 'A' + 1))
        : null;

    protected override string Print(long ordinal) =>
        ordinal == 0 ? "" : Print((ordinal - 1) / 26) + (char)('A' + ((ordinal - 1) % 26));
}

/// <summary>ISO weeks, counted from the first Monday of the calendar.</summary>
internal sealed class YearWeekFormat : RangeFormat
{
    public override string Description => "weeks such as 2027-W05";

    public override string KeySpace => "week";

    protected override long Largest => DateOnly.MaxValue.DayNumber / 7;

    protected override long? Parse(string value) =>
        value.ToUpperInvariant().Replace("-W", "W", StringComparison.Ordinal).Split('W')
        is [{ Length: 4 } yearText, var weekText]
        && (WholeNumber(yearText), WholeNumber(weekText)) is ( >= 1 and var year, >= 1 and var week)
        && week <= ISOWeek.GetWeeksInYear((int)year)
            ? ISOWeek.ToDateOnly((int)year, (int)week, DayOfWeek.Monday).DayNumber / 7
            : null;

    protected override string Print(long ordinal)
    {
        var monday = DateOnly.FromDayNumber((int)ordinal * 7);
        return $"{ISOWeek.GetYear(monday):D4}-W{ISOWeek.GetWeekOfYear(monday):D2}";
    }
}
