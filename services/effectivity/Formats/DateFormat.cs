using System.Globalization;

namespace Plm.Effectivity.Formats;

/// <summary>Calendar days, which no time zone shifts.</summary>
internal sealed class DateFormat : RangeFormat
{
    private const string Iso = "yyyy-MM-dd";

    public override string Description => "a day such as 2027-01-31";

    public override string Through => "..";

    public override string? KeyOf(string value) =>
        DateOnly.TryParseExact(value, Iso, CultureInfo.InvariantCulture, DateTimeStyles.None, out _) ? value : null;

    public override string ValueOf(string key) => key;

    public override string? Add(string key, long steps)
    {
        var day = (Int128)DateOnly.ParseExact(key, Iso, CultureInfo.InvariantCulture).DayNumber + steps;
        return day >= 0 && day <= DateOnly.MaxValue.DayNumber
            ? DateOnly.FromDayNumber((int)day).ToString(Iso, CultureInfo.InvariantCulture)
            : null;
    }
}
