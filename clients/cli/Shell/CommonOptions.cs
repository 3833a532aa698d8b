using System.Globalization;
using System.Text.RegularExpressions;
using Google.Protobuf.WellKnownTypes;

namespace Plm.Cli.Shell;

/// <summary>Options whose values have a form of their own.</summary>
internal static partial class CommonOptions
{
    private static readonly string[] TimeFormats = ["yyyy-MM-dd HH:mm:ss.FFFFFFFK", "yyyy-MM-dd HH:mmK", "yyyy-MM-dd"];

    public static Func<Run, Timestamp?> Time(this Verb verb, string name, string description)
    {
        var option = verb.Text(
            name, $"{description} As 2027-01-31T14:00Z. With no zone it is local, and a day is its start.");
        return run => run.Has(option) ? ParseTime(name, run[option]) : null;
    }

    /// <summary>An option that takes one of an enum's words, and is its first value when absent.</summary>
    public static Func<Run, T> Choice<T>(this Verb verb, string name, string description) where T : struct, System.Enum
    {
        var option = verb.Text(name, $"{description}: {Words.Choices<T>()}.");
        return run =>
            !run.Has(option)
                ? default
                : Words.Parse<T>(run[option]) ?? throw new UsageException($"{name} takes {Words.Choices<T>()}.");
    }

    public static Func<Run, Role[]> Roles(this Verb verb)
    {
        var pairs = verb.Pairs("--role", "A role's members, as ROLE=ann,group:quality.");
        return run =>
            [
                .. pairs(run).Select(
                    pair => new Role
                    {
                        Name = pair.Key,
                        Members = { pair.Value.Split(',', StringSplitOptions.RemoveEmptyEntries) },
                    }),
            ];
    }

    /// <summary>Clocks give nanoseconds, of which .NET reads seven digits.</summary>
    [GeneratedRegex(@"[.,](\d{1,7})\d*")]
    private static partial Regex Fraction();

    private static Timestamp ParseTime(string option, string text)
    {
        var normalized = Fraction().Replace(text.Replace('T', ' '), ".$1");
        if (!DateTimeOffset.TryParseExact(
            normalized, TimeFormats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeLocal, out var time))
        {
            throw new UsageException($"{option} takes a time such as 2027-01-31T14:00:00Z, and '{text}' is not one.");
        }

        return time.ToTimestamp();
    }
}
