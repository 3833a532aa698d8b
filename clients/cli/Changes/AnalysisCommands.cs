using Plm.Change.V1;
using Plm.Cli.Objects;
using Plm.Cli.Structures;

namespace Plm.Cli.Changes;

internal static class AnalysisCommands
{
    private const string Hidden = "Warning: it also touches what you may not read.";

    public static void AddTo(Command change)
    {
        Verb.Add(change, "impact", "Show all that a change reaches, and the other open changes there.", Impact);
        Verb.Add(change, "preview", "Show what a notice's release would do.", verb =>
        {
            var item = ChangeCommands.Item(verb);
            return async run =>
            {
                var answer = await run.Server.Changes.PreviewReleaseAsync(new() { Change = item(run) });
                run.Show(answer, () => Print(run.Out, answer));
            };
        });
    }

    public static List<string> Cautions(PreviewReleaseResponse preview) =>
    [
        .. preview.Problems.Select(blocker => $"Blocks the release: {blocker}"),
        .. preview.Warnings.Select(warning => $"Warning: {warning}"),
        .. preview.BaselineEffects.Where(one => one.Skipped.Length > 0)
        .Select(one => $"Warning: {one.Baseline} is left alone: {one.Skipped}."),
        .. preview.Incomplete ? [Hidden] : Array.Empty<string>(),
    ];

    private static void Print(Terminal output, PreviewReleaseResponse preview)
    {
        output.Table(
            "NUMBER,REVISION,NEW STATE,NEW EFFECTIVITY",
            preview.Effects.Select(
                effect => new object[]
                {
                    effect.Number,
                    effect.Revision,
                    effect.State,
                    ObjectCommands.Ranges(effect.Effectivities),
                }));
        output.Line();
        DifferenceTable.Write(output, preview.Differences);
        foreach (var effect in preview.EndItems)
        {
            output.Line();
            output.Line($"In {effect.InWords()}:");
            DifferenceTable.Write(output, effect.Differences);
        }

        output.Line();
        output.Table(
            "BASELINE,INTENT,NUMBER,BEFORE,AFTER",
            preview.BaselineEffects.Where(one => one.Skipped.Length == 0)
                .Select(one => new object[] { one.Baseline, Words.Of(one.Intent), one.Number, one.Before, one.After }));
        Cautions(preview).ForEach(output.Line);
    }

    private static Func<Run, Task> Impact(Verb verb)
    {
        var number = verb.Argument("CN", "The change's number.", optional: true);
        var objects = verb.Texts("--object", "Another object to start from.");
        return async run =>
        {
            var answer = await run.Server.Changes.AnalyzeImpactAsync(new()
            {
                Change = run[number].Length > 0 ? new() { Number = run[number] } : null,
                Objects = { ChangeCommands.Numbered(run[objects]) },
            });
            run.Show(answer, () =>
            {
                run.Out.Table(
                    "LEVEL,AS,NUMBER,STATE,END ITEM,THROUGH",
                    answer.Trace.Objects.Select(
                        one => new object[]
                        {
                            one.Level,
                            Words.Of(one.Relation),
                            one.Object.Label,
                            one.Object.State,
                            one.EndItem,
                            one.Through,
                        }));
                run.Out.Facts(
                    ("Baselines", answer.Trace.Baselines), ("Sandboxes", answer.Trace.Sandboxes),
                    ("Hidden collisions", answer.HiddenCollisions > 0 ? answer.HiddenCollisions : null));
                run.Out.Table(
                    "COLLIDES WITH,STATE,AS,ON,DIRECTLY",
                    answer.Collisions.Select(
                        one => new object[]
                        {
                            one.Mention.Change.Number,
                            one.Mention.Change.State,
                            Words.Of(one.Mention.Kind),
                            one.Mention.Object.Label,
                            one.Direct,
                        }));
                run.Out.Line(answer.Trace.Incomplete ? Hidden : "");
            });
        };
    }
}
