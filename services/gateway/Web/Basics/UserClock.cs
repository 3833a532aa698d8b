using System.Globalization;
using System.Text.RegularExpressions;
using Google.Protobuf.WellKnownTypes;

namespace Plm.Gateway.Web.Basics;

/// <summary>Times as one user reads and types them: in the zone of their browser.</summary>
internal sealed partial class UserClock(TimeZoneInfo zone)
{
    private static readonly string[] TypedForms =
        ["yyyy-MM-dd HH:mm:ss", "yyyy-MM-dd HH:mm", "yyyy-MM-ddTHH:mm", "yyyy-MM-dd"];

    public string Zone => zone.Id;

    /// <summary>A server with no table of zones keeps the browser's present offset all year.</summary>
    public static UserClock In(string name, int offsetMinutes)
    {
        if (TimeZoneInfo.TryFindSystemTimeZoneById(name, out var known))
        {
            return new(known);
        }

        var offset = TimeSpan.FromMinutes(Math.Clamp(offsetMinutes, -14 * 60, 14 * 60));
        var label = $"UTC{(offset < TimeSpan.Zero ? '-' : '+')}{offset:hh\\:mm}";
        return new(TimeZoneInfo.CreateCustomTimeZone(label, offset, label, label));
    }

    public string Show(Timestamp? time) => time is null ? "" : Show(time.ToDateTimeOffset());

    public string Show(DateTimeOffset time) =>
        TimeZoneInfo.ConvertTime(time, zone).ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);

    /// <summary>A service's message, with the instants in it as the user reads them.</summary>
    public string Localize(string message) => Instant().Replace(
        message,
        match => DateTimeOffset.TryParse(match.Value, CultureInfo.InvariantCulture, out var time)
            ? Show(time)
            : match.Value);

    /// <summary>Null for an empty text. A day alone means its start.</summary>
    public DateTimeOffset? Parse(string field, string typed)
    {
        if (typed.Trim().Length == 0)
        {
            return null;
        }

        var isValid = DateTime.TryParseExact(
            typed.Trim(), TypedForms, CultureInfo.InvariantCulture, DateTimeStyles.None, out var local);
        return isValid && local.Year is > 1970 and < 2999
            ? new DateTimeOffset(local, zone.GetUtcOffset(local))
            : throw Refuse.Field(field, "a day or a time, such as 2027-01-31 or 2027-01-31 14:00", typed);
    }

    [GeneratedRegex(@"\b\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ")]
    private static partial Regex Instant();
}
