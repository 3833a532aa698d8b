using Google.Protobuf;
using Plm.Change.V1;
using Plm.Cli.Objects;
using Plm.Cli.Structures;
using Plm.Cli.Workflows;

namespace Plm.Cli.Changes;

internal static class ChangeCommands
{
    public static void AddTo(Command root)
    {
        var change = Verb.Group(root, "change", "Change notices.");
        Verb.Add(change, "create", "Open a notice.", verb =>
        {
            var number = verb.Text("--number", "Its number. By default the next, as CN-0001.");
            var (title, folder) =
                (verb.Text("--title", "What it is about.", required: true), verb.Text("--folder", "Its folder."));
            return async run =>
            {
                var answer = await run.Server.Changes.CreateNoticeAsync(
                    new() { Number = run[number], Title = run[title], Folder = run[folder] });
                Print(run, answer, answer.Notice);
            };
        });
        Verb.Add(change, "add", "Revise objects under a notice.", verb =>
        {
            var (notice, objects) = (Notice(verb), verb.Objects());
            var ranges = new EffectivityOptions(verb, "Where the new revisions will be effective,");
            return async run =>
            {
                var answer = await run.Server.Changes.AddResultsAsync(
                    new() { Notice = notice(run), Objects = { objects(run) }, Effectivity = ranges.Read(run) });
                Print(run, answer, answer.Notice);
            };
        });
        Verb.Add(change, "remove", "Take objects off a notice.", verb =>
        {
            var (notice, objects) = (Notice(verb), verb.Objects());
            return async run =>
            {
                var answer = await run.Server.Changes.RemoveResultsAsync(
                    new() { Notice = notice(run), Objects = { objects(run) } });
                Print(run, answer, answer.Notice);
            };
        });
        Verb.Add(change, "show", "Show a notice.", verb =>
        {
            var notice = Notice(verb);
            return async run =>
            {
                var answer = await run.Server.Changes.GetNoticeAsync(new() { Notice = notice(run) });
                Print(run, answer.Notice, answer.Notice);
            };
        });
        Verb.Add(change, "preview", "Show what a notice's release would do.", Preview);
        Verb.Add(change, "submit", "Send a notice to review. Its last approval releases it.", Submit);
    }

    private static Func<Run, ObjectRef> Notice(Verb verb)
    {
        var number = verb.Argument("CN", "The notice's number.");
        return run => new ObjectRef { Number = run[number] };
    }

    private static Func<Run, Task> Preview(Verb verb)
    {
        var notice = Notice(verb);
        return async run =>
        {
            var answer = await run.Server.Changes.PreviewReleaseAsync(new() { Notice = notice(run) });
            run.Show(answer, () =>
            {
                run.Out.Table("NUMBER,REVISION,NEW STATE,NEW EFFECTIVITY", answer.Effects.Select(effect =>
                    new object[]
                    {
                        effect.Number,
                        effect.Revision,
                        effect.State,
                        ObjectCommands.Ranges(effect.Effectivities),
                    }));
                run.Out.Line();
                DifferenceTable.Write(run.Out, answer.Differences);
                Cautions(answer).ForEach(run.Out.Line);
            });
        };
    }

    private static Func<Run, Task> Submit(Verb verb)
    {
        var notice = Notice(verb);
        var approvers = verb.Texts("--approver", "A user who must approve. By default, all administrators.");
        return async run =>
        {
            var answer = await run.Server.Changes.SubmitNoticeAsync(
                new() { Notice = notice(run), Approvers = { run[approvers] } });
            Print(run, answer, answer.Notice);
            run.Out.Flush();
            Cautions(await run.Server.Changes.PreviewReleaseAsync(new() { Notice = notice(run) }))
                .ForEach(Terminal.Tell);
            await ProcessCommands.TellProgressAsync(run, answer.Notice.Id);
        };
    }

    private static List<string> Cautions(PreviewReleaseResponse preview) =>
    [
        .. preview.Blockers.Select(blocker => $"Blocks the release: {blocker}"),
        .. preview.Warnings.Select(warning => $"Warning: {warning}"),
        .. preview.Incomplete ? ["Warning: it also touches what you may not read."] : Array.Empty<string>(),
    ];

    private static void Print(Run run, IMessage answer, Notice notice) => run.Show(answer, () =>
    {
        run.Out.Facts(
            ("Notice", $"{notice.Number}: {notice.Title}"),
            ("State", notice.State),
            ("Sent back", notice.ReworkReason),
            ("Has hidden results", notice.Incomplete));
        run.Out.Table("RESULT,VERSION,STATE,PLANNED EFFECTIVITY", notice.Results.Select(result => new object[]
        {
            result.Object.Number, $"{result.Object.Revision}.{result.Object.Iteration}", result.Object.State,
            ObjectCommands.Ranges(result.Planned),
        }));
    });
}
