using System.Globalization;
using System.Text.RegularExpressions;

namespace Plm.Workflow.Expressions;

/// <summary>A time: so long after a node is reached, or what an expression gives.</summary>
internal sealed partial record Moment(TimeSpan Delay, Expression? Time)
{
    public static bool IsDuration(string text) => char.IsAsciiDigit(text.FirstOrDefault());

    /// <summary>Reads a duration such as 90s, 15m, 4h, 2d or 1w.</summary>
    public static TimeSpan Duration(string text)
    {
        var match = Form().Match(text);
        if (!match.Success)
        {
            throw Refuse.Field("a duration", "a number from 1 to 9999 and one of s, m, h, d and w, as in 3d", text);
        }

        return int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture) * UnitOf(match.Groups[2].Value);
    }

    public DateTimeOffset From(DateTimeOffset now, Func<Dictionary<string, object?>> values)
    {
        if (Time is null)
        {
            return now + Delay;
        }

        return Variable.TimeOf(Time.Evaluate(values()))
            ?? throw new ExpressionException($"{Refuse.Quote(Time.Text)} gives no time.");
    }

    private static TimeSpan UnitOf(string letter) => letter switch
    {
        "s" => TimeSpan.FromSeconds(1),
        "m" => TimeSpan.FromMinutes(1),
        "h" => TimeSpan.FromHours(1),
        "d" => TimeSpan.FromDays(1),
        _ => TimeSpan.FromDays(7),
    };

    [GeneratedRegex(@"^([1-9][0-9]{0,3}) ?([smhdw])\z")]
    private static partial Regex Form();
}
