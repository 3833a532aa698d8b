using System.Globalization;

namespace Plm.Effectivity.Model;

/// <summary>ISO weeks, counted from the first Monday of the calendar.</summary>
internal sealed class YearWeekFormat : RangeFormat
{
    public override string Description => "weeks such as 2027-W05";

    public override string KeySpace => "week";

    protected override long Largest => DateOnly.MaxValue.DayNumber / 7;

    protected override long? Parse(string value)
    {
        var parts = value.ToUpperInvariant().Replace("-W", "W", StringComparison.Ordinal).Split('W');
        if (parts is not [{ Length: 4 } yearText, var weekText])
        {
            return null;
        }

        var year = WholeNumber(yearText) ?? 0;
        var week = WholeNumber(weekText) ?? 0;
        if (year < 1 || week < 1 || week > ISOWeek.GetWeeksInYear((int)year))
        {
            return null;
        }

        return ISOWeek.ToDateOnly((int)year, (int)week, DayOfWeek.Monday).DayNumber / 7;
    }

    protected override string Print(long ordinal)
    {
        var monday = DateOnly.FromDayNumber((int)ordinal * 7);
        return $"{ISOWeek.GetYear(monday):D4}-W{ISOWeek.GetWeekOfYear(monday):D2}";
    }
}
