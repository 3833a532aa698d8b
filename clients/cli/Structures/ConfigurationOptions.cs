using System.Globalization;
using Google.Protobuf.WellKnownTypes;
using Plm.Versioning.V1;

namespace Plm.Cli.Structures;

/// <summary>The options that say how each part's revision is picked.</summary>
/// <param name="verb">The command.</param>
/// <param name="prefix">Sets apart one of two groups of these options.</param>
/// <param name="first">For the second group, the first, whose context it shares.</param>
internal sealed class ConfigurationOptions(Verb verb, string prefix = "", ConfigurationOptions? first = null)
{
    private static readonly string[] TimeFormats = ["yyyy-MM-dd HH:mm:ss.FFFFFFFK", "yyyy-MM-dd HH:mmK", "yyyy-MM-dd"];

    private readonly Option<string> _state = verb.Text($"--{prefix}state", "Pick the latest revisions in this state.");
    private readonly Option<string> _baseline = verb.Text($"--{prefix}baseline", "Pick what this baseline holds.");
    private readonly Option<string> _view = verb.View(prefix);
    private readonly Option<string> _sandbox = verb.Sandbox(prefix);
    private readonly Option<string> _asOf = verb.Text(
        $"--{prefix}as-of",
        "Answer as at a time such as 2027-01-31T14:00Z. With no zone it is local, and a day is its start.");

    private readonly EffectivityOptions _unit =
        new(verb, "Pick the released revisions for one unit", prefix, first?._unit.Context);

    public Configuration Read(Run run) => new()
    {
        State = run[_state],
        Baseline = run[_baseline],
        View = run[_view],
        Sandbox = run[_sandbox],
        Effectivity = _unit.Read(run, contextIsShared: prefix.Length > 0),
        AsOf = run.Has(_asOf) ? ParseTime(run[_asOf]) : null,
    };

    private Timestamp ParseTime(string text)
    {
        // Clocks give nanoseconds, of which .NET reads seven digits.
        var plain = System.Text.RegularExpressions.Regex.Replace(text.Replace('T', ' '), @"[.,](\d{1,7})\d*", ".$1");
        return DateTimeOffset.TryParseExact(
            plain, TimeFormats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeLocal, out var time)
            ? time.ToTimestamp()
            : throw new UsageException(
                $"{_asOf.Name} takes a time such as 2027-01-31T14:00:00Z, and '{text}' is not one.");
    }
}
