using System.Globalization;
using System.Text.RegularExpressions;

namespace Plm.Effectivity.Model;

/// <summary>Calendar days, which no time zone shifts.</summary>
internal sealed partial class DateFormat(string locale = "") : RangeFormat
{
    private const long MillisecondsPerDay = 86_400_000;

    public override string Description => "days such as 2027-01-31";

    public override string KeySpace => "day";

    protected override long Largest => DateOnly.MaxValue.DayNumber;

    protected override long? Parse(string value)
    {
        if (MayBeUnixMilliseconds(value) && WholeNumber(value) is { } milliseconds)
        {
            return DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber + (milliseconds / MillisecondsPerDay);
        }

        return YearLast().IsMatch(value) ? ParseYearLast(value) : Day(value, "yyyy-MM-dd");
    }

    protected override string Print(long ordinal) => $"{DateOnly.FromDayNumber((int)ordinal):yyyy-MM-dd}";

    /// <summary>Other lengths would be a date without its dashes sooner than a day in 1970 or after 2286.</summary>
    private static bool MayBeUnixMilliseconds(string value) => value == "0" || value.Length is 11 or 12 or 13 or 15;

    private static long? Day(string text, string form) =>
        DateOnly.TryParseExact(text, form, CultureInfo.InvariantCulture, DateTimeStyles.None, out var day)
            ? day.DayNumber
            : null;

    private long? ParseYearLast(string value)
    {
        var slashed = value.Replace('.', '/');
        var dayFirst = Day(slashed, "d/M/yyyy");
        var monthFirst = Day(slashed, "M/d/yyyy");
        var region = Locale().Match(locale).Groups["region"].Value.ToUpperInvariant();
        if (region is "US" or "PH")
        {
            return monthFirst;
        }

        // Canada writes both, and the others put the year first.
        var regionLeavesItOpen = region is "" or "CA" or "CN" or "JP" or "KR" or "TW";
        if (!regionLeavesItOpen)
        {
            return dayFirst;
        }

        if (dayFirst is null || monthFirst is null || dayFirst == monthFirst)
        {
            return dayFirst ?? monthFirst;
        }

        throw Refuse.Invalid(
            $"{value} could be {Print(dayFirst.Value)} or {Print(monthFirst.Value)}. Write that, or "
            + "give a locale such as en-GB.");
    }

    [GeneratedRegex(@"^[0-9]{1,2}([./])[0-9]{1,2}\1[0-9]{4}$")]
    private static partial Regex YearLast();

    [GeneratedRegex("^[A-Za-z]{2,3}[-_](?<region>[A-Za-z]{2})$")]
    private static partial Regex Locale();
}
