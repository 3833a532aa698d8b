namespace Plm.Cli.Changes;

internal static class AnalysisCommands
{
    public static void AddTo(Command change)
    {
        Verb.Add(change, "impact", "Show all that a change reaches, and the other open changes there.", Impact);
        Verb.Add(change, "preview", "Show what a notice's release would do, or did.", verb =>
        {
            var item = ChangeCommands.Item(verb);
            return async run =>
            {
                var answer = await run.Server.Changes.PreviewReleaseAsync(new() { Change = item(run) });
                run.Show(answer, () => PreviewText.Print(run.Out, answer));
            };
        });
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
                run.Out.Line(answer.Trace.Incomplete ? PreviewText.Hidden : "");
            });
        };
    }
}
