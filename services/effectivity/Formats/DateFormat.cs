using System.Globalization;
using System.Text.RegularExpressions;

namespace Plm.Effectivity.Formats;

/// <summary>Calendar days, which no time zone shifts.</summary>
internal sealed partial class DateFormat(string locale = "") : RangeFormat
{
    private const long MillisecondsPerDay = 86_400_000;

    public override string Description => "days such as 2027-01-31";

    public override string KeySpace => "day";

    protected override long Largest => DateOnly.MaxValue.DayNumber;

    protected override long? Parse(string value)
    {
        // Other lengths would be a date without its dashes sooner than a day in 1970 or after 2286.
        if (value is "0" or { Length: (>= 11 and <= 13) or 15 } && WholeNumber(value) is { } milliseconds)
        {
            return DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber + (milliseconds / MillisecondsPerDay);
        }

        if (!YearLast().IsMatch(value))
        {
            return Day(value, "yyyy-MM-dd");
        }

        var (dayFirst, monthFirst) =
            (Day(value.Replace('.', '/'), "d/M/yyyy"), Day(value.Replace('.', '/'), "M/d/yyyy"));
        return Locale().Match(locale).Groups["region"].Value.ToUpperInvariant() switch
        {
            "US" or "PH" => monthFirst,

            // Canada writes both, and the others put the year first.
            not ("" or "CA" or "CN" or "JP" or "KR" or "TW") => dayFirst,
            _ when dayFirst is null || monthFirst is null || dayFirst == monthFirst => dayFirst ?? monthFirst,
            _ => throw Refuse.Invalid(
                $"{value} could be {Print(dayFirst.Value)} or {Print(monthFirst.Value)}. Write that, or "
                + "give a locale such as en-GB."),
        };
    }

    protected override string Print(long ordinal) => $"{DateOnly.FromDayNumber((int)ordinal):yyyy-MM-dd}";

    private static long? Day(string text, string form) =>
        DateOnly.TryParseExact(text, form, CultureInfo.InvariantCulture, DateTimeStyles.None, out var day)
            ? day.DayNumber
            : null;

    [GeneratedRegex(@"^[0-9]{1,2}([./])[0-9]{1,2}\1[0-9]{4}$")]
    private static partial Regex YearLast();

    [GeneratedRegex("^[A-Za-z]{2,3}[-_](?<region>[A-Za-z]{2})$")]
    private static partial Regex Locale();
}
