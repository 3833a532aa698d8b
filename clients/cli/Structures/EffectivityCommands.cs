using Google.Protobuf;
using Plm.Change.V1;
using Plm.Cli.Changes;
using Plm.Cli.Objects;
using Plm.Effectivity.V1;

namespace Plm.Cli.Structures;

internal static class EffectivityCommands
{
    private static readonly string[] Kinds = ["date", "serial", "lot", "msn", "block"];

    public static void AddTo(Command root)
    {
        var effectivity = Verb.Group(root, "effectivity", "Which units a revision belongs in.");
        Verb.Add(effectivity, "set", "Give versions their ranges, and take those from earlier revisions.", Set);
        Verb.Add(effectivity, "clear", "Take away versions' ranges of one kind and end item.", Clear);
        Verb.Add(effectivity, "history", "List the ranges that a version has had.", verb =>
        {
            var reference = verb.Object();
            return async run =>
            {
                var answer = await run.Server.Structures.ListEffectivityHistoryAsync(new() { Object = reference(run) });
                run.Table(answer, answer.Periods, "RANGES,SINCE,UNTIL,HOW,BY,WHY,UNDER", one =>
                    [
                        one.Stamp.Describe(), one.StartTime, one.EndTime, Words.Of(one.Stamp.Cause), one.Author,
                        one.Reason, one.Change,
                    ]);
            };
        });
        Verb.Add(effectivity, "coverage", "Report gaps and overlaps across a part's released revisions.", verb =>
        {
            var number = verb.Argument("NUMBER", "The part.");
            var view = verb.View();
            return async run =>
            {
                var answer = await run.Server.Effectivity.GetCoverageAsync(
                    new() { Object = new() { Number = run[number], View = run[view] } });
                run.Table(answer, answer.Coverages, "GAPS,OVERLAPS,FALLBACK", one =>
                    [one.Gaps.Describe(), one.Overlaps, one.Fallback]);
            };
        });
        Verb.Add(effectivity, "calc", "Work with values and range lists in a format.", Calculate);
    }

    private static Func<Run, Task> Set(Verb verb)
    {
        var objects = verb.Objects();
        var ranges = new EffectivityOptions(verb, "Ranges such as '1-5, 9, 100-'");
        var propagate = verb.Flag("--propagate", "Also add them to everything below.");
        var reason = verb.Text("--reason", "Why, for the history.");
        var dryRun = verb.Flag("--dry-run", "Show which units would change, and change nothing.");
        return async run =>
        {
            var given = ranges.Read(run)
                ?? throw new UsageException("Give the ranges, as in --context TOP --serial 100-.");
            var answer = await run.Server.Effectivity.SetEffectivityAsync(new()
            {
                Objects = { objects(run) },
                Effectivity = given,
                Propagate = run[propagate],
                Reason = run[reason],
                DryRun = run[dryRun],
            });
            Print(run, answer, answer.Objects, answer.Preview, run[dryRun]);
            if (!run[dryRun])
            {
                await WarnOfGapsAsync(run, objects(run)[0]);
            }
        };
    }

    private static Func<Run, Task> Clear(Verb verb)
    {
        var objects = verb.Objects();
        var kind = verb.Text("--kind", "What the ranges count.", required: true).AcceptOnlyFromAmong(Kinds);
        var context = verb.Text("--context", "Their end item.");
        var reason = verb.Text("--reason", "Why, for the history.");
        var dryRun = verb.Flag("--dry-run", "Show which units would change, and change nothing.");
        return async run =>
        {
            var answer = await run.Server.Effectivity.ClearEffectivityAsync(new()
            {
                Objects = { objects(run) },
                Kind = Enum.Parse<EffectivityKind>(run[kind], ignoreCase: true),
                Context = run.Has(context) ? new ObjectRef { Number = run[context] } : null,
                Reason = run[reason],
                DryRun = run[dryRun],
            });
            Print(run, answer, answer.Objects, answer.Preview, run[dryRun]);
        };
    }

    private static void Print(
        Run run, IMessage answer, IEnumerable<ObjectVersion> changed, PreviewReleaseResponse? preview, bool isDryRun)
    {
        preview ??= new();
        if (isDryRun)
        {
            run.Show(answer, () => PreviewText.Print(run.Out, preview));
            return;
        }

        ObjectCommands.List(run, answer, changed);
        run.Out.Flush();
        PreviewText.Cautions(preview).ForEach(run.Tell);
        foreach (var waiting in changed.Where(one => !one.Lifecycle.Effective && one.Effectivities.Count > 0))
        {
            run.Tell($"{waiting.Label} is not released, so its ranges count from its release.");
        }
    }

    private static async Task WarnOfGapsAsync(Run run, ObjectRef part)
    {
        var answer = await run.Server.Effectivity.GetCoverageAsync(new() { Object = part });
        foreach (var coverage in answer.Coverages.Where(one => one is { Gaps.Keys.Count: > 0, Fallback: "" }))
        {
            run.Tell($"Warning: no released revision of {part.Number} is effective for {coverage.Gaps.Describe()}.");
        }
    }

    private static Func<Run, Task> Calculate(Verb verb)
    {
        var operation = verb.Argument("OPERATION", "What to ask.")
            .AcceptOnlyFromAmong([.. Enum.GetValues<Operation>().Skip(1).Select(Words.Of)]);
        var left = verb.Argument("LEFT", "A value or range list.", optional: true);
        var right = verb.Argument("RIGHT", "The second, or the amount to add.", optional: true);
        var kind = verb.Text("--kind", "By default serial.").AcceptOnlyFromAmong(Kinds);
        var context = verb.Text("--context", "The end item.");
        var container = verb.Text("--container", "Or the container.");
        var locale = verb.Text("--locale", "Such as en-US, for a date like 03/04/2027.");
        return async run =>
        {
            var asked = Words.Parse<Operation>(run[operation])!.Value;
            var answer = (await run.Server.Effectivity.CalculateAsync(new()
            {
                Scope = new()
                {
                    Kind = run.Has(kind)
                        ? Enum.Parse<EffectivityKind>(run[kind], ignoreCase: true)
                        : EffectivityKind.Serial,
                    Context = run.Has(context) ? new ObjectRef { Number = run[context] } : null,
                    Locale = run[locale],
                },
                Container = run[container],
                Calculations =
                {
                    new Calculation
                    {
                        Operation = asked,
                        Left = run[left],
                        Right = run[right],
                        Amount = asked == Operation.Add ? run.Id(right) : 0,
                    },
                },
            })).Answers[0];
            run.Show(answer, () => run.Out.Line(asked switch
            {
                Operation.Compare => $"{answer.Order}",
                Operation.Validate or Operation.Adjacent or Operation.SupportsArithmetic =>
                    $"{(answer.Yes ? "yes" : "no")} {answer.Text}",
                _ => answer.Text,
            }));
        };
    }
}
