using Plm.Cli.Branches;
using Plm.Cli.Objects;

namespace Plm.Cli.Changes;

/// <summary>The commands that decide what becomes of a notice's drafts.</summary>
internal static class DraftCommands
{
    public static void AddTo(Command change)
    {
        Verb.Add(change, "merge", "Merge what has been released since into a notice's drafts.", Merge);
        Verb.Add(change, "cancel", "Cancel one, and set its drafts aside.", Cancel);
    }

    private static Func<Run, Task> Merge(Verb verb)
    {
        var item = ChangeCommands.Item(verb);
        var choices = verb.Pairs(
            "--choose", "Settles a conflict: KEY=ours (the draft) or KEY=theirs (the release), with * for the rest.");
        var dryRun = verb.Flag("--dry-run", "Change nothing, and list the conflicts.");
        return async run =>
        {
            var answer = await run.Server.Drafts.MergeDraftsAsync(
                new() { Change = item(run), Choices = { choices(run) }, DryRun = run[dryRun] });
            ObjectCommands.List(run, answer, answer.Drafts);
            var waiting = answer.CheckedOut.Select(
                draft => $"{draft.CheckedOutBy} has {draft.Label} checked out. Merge again after the check-in.");
            SandboxWorkCommands.TellObstacles(run, answer.Conflicts, [.. waiting]);
            if (answer.Sources.Count == 0)
            {
                run.Tell("Its drafts have all that is released.");
            }
        };
    }

    private static Func<Run, Task> Cancel(Verb verb)
    {
        var item = ChangeCommands.Item(verb);
        var comment = verb.Text("--comment", "Why.");
        var keep = verb.Flag("--keep", "Leave its drafts in work, for another notice to take.");
        return async run =>
        {
            var answer = await run.Server.Changes.CancelChangeAsync(
                new() { Change = item(run), Comment = run[comment], Keep = run[keep] });

            // The drafts are set aside by what follows from the cancellation, so its answer does not show that.
            var ended = await run.ReadExtraAsync(
                async () => await run.Server.Changes.GetChangeAsync(new() { Change = item(run) }),
                "Its drafts are not listed.");
            var results = ended?.Change.Results ?? [];
            var drafts = results.Select(link => link.Object).Where(one => !one.Lifecycle.Sealed).ToList();
            var setAside = drafts.FindAll(draft => draft.SetAside);
            var inWork = drafts.Except(setAside);
            run.Confirm(answer, $"Canceled.{Listed("Set aside", setAside)}{Listed("In work", inWork)}");
        };
    }

    private static string Listed(string heading, IEnumerable<ObjectVersion> drafts) =>
        drafts.Select(draft => draft.Label).ToList() switch
        {
            [] => "",
            { Count: > 5 } many => $" {heading}: {many.Count} revisions.",
            var few => $" {heading}: {string.Join(", ", few)}.",
        };
}
