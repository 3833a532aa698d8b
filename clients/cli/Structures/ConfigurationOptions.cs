using Google.Protobuf.WellKnownTypes;
using Plm.Versioning.V1;

namespace Plm.Cli.Structures;

/// <summary>The options that say how each part's revision is picked.</summary>
/// <param name="verb">The command.</param>
/// <param name="prefix">Sets apart one of two groups of these options.</param>
/// <param name="first">For the second group, the first, whose context it shares.</param>
internal sealed class ConfigurationOptions(Verb verb, string prefix = "", ConfigurationOptions? first = null)
{
    private readonly Option<string> _state = verb.Text($"--{prefix}state", "Pick the latest revisions in this state.");
    private readonly Option<string> _baseline = verb.Text($"--{prefix}baseline", "Pick what this baseline holds.");
    private readonly Option<string> _view = verb.View(prefix);
    private readonly Option<string> _sandbox = verb.Sandbox(prefix);
    private readonly Option<string> _change = verb.Change(prefix);
    private readonly Func<Run, Timestamp?> _asOf = verb.Time($"--{prefix}as-of", "Answer as at an earlier time.");

    private readonly EffectivityOptions _unit =
        new(verb, "Pick the released revisions for one unit", prefix, first?._unit.Context);

    public Configuration Read(Run run)
    {
        var (unit, date) = _unit.ReadQuestion(run, contextIsShared: prefix.Length > 0);
        return new()
        {
            State = run[_state],
            Baseline = run[_baseline],
            View = run[_view],
            Sandbox = run[_sandbox],
            Change = run[_change],
            Effectivity = unit,
            Date = date,
            AsOf = _asOf(run),
        };
    }
}
