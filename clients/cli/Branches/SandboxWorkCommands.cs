using Plm.Cli.Objects;
using Plm.Cli.Structures;
using Plm.Versioning.V1;

namespace Plm.Cli.Branches;

/// <summary>The way of work into a sandbox and out of it.</summary>
internal static class SandboxWorkCommands
{
    public static void AddTo(Command sandbox)
    {
        Verb.Add(sandbox, "checkout", "Take copies to work on.", verb =>
        {
            var name = SandboxCommands.Name(verb);
            var objects = verb.Objects();
            var folder = verb.Text("--folder", "A path under which the sandbox lists the copies. It need not exist.");
            var target = verb.Text("--target-folder", "An existing folder for the copies to lie in.");
            var note = verb.Text("--note", "Why.");
            return async run =>
            {
                var answer = await run.Server.Sandboxes.CheckOutToSandboxAsync(new()
                {
                    Sandbox = run[name],
                    Objects = { objects(run) },
                    Folder = run[folder],
                    TargetFolder = run[target],
                    Note = run[note],
                });
                ObjectCommands.List(run, answer, answer.Objects);
            };
        });
        Verb.Add(
            sandbox, "undo-checkout", "Discard copies that were checked out.", verb => Remove(verb, onlyUndo: true));
        Verb.Add(
            sandbox, "remove", "Delete, undo or unshare, as each object needs.", verb => Remove(verb, onlyUndo: false));
        Verb.Add(sandbox, "diff", "Show what a check-in would change, and all that would stop it.", verb =>
            CheckIn(verb, dryRun: true));
        Verb.Add(sandbox, "checkin", "Merge the work into the enterprise, whole or not at all.", verb =>
            CheckIn(verb, dryRun: false));
        Verb.Add(sandbox, "copies", "List copies with their originals, and what they were checked in as.", Copies);
    }

    /// <summary>Says what would stop a merge that was only tried.</summary>
    public static void TellObstacles(Run run, IEnumerable<Conflict> conflicts, IEnumerable<string> problems)
    {
        run.Out.Flush();
        foreach (var obstacle in problems.Concat(conflicts.Select(conflict => $"Conflict {conflict.InWords()}")))
        {
            run.Tell(obstacle);
            run.ExitCode = 1;
        }
    }

    private static Func<Run, Task> Remove(Verb verb, bool onlyUndo)
    {
        var name = SandboxCommands.Name(verb);
        var objects = verb.Objects();
        return async run =>
        {
            var answer = await run.Server.Sandboxes.RemoveFromSandboxAsync(
                new() { Sandbox = run[name], Objects = { objects(run) }, OnlyUndo = onlyUndo });
            run.Show(answer, () => run.Out.Facts(
                ("Undone", answer.Originals.Select(one => one.Label)),
                ("Deleted", answer.Deleted),
                ("Unshared", answer.Unshared)));
        };
    }

    private static Func<Run, Task> CheckIn(Verb verb, bool dryRun)
    {
        var name = SandboxCommands.Name(verb);
        var objects = verb.Objects(optional: true);
        var note = verb.Text("--note", "What changed.");
        var choices = verb.Pairs(
            "--choose", "KEY=ours keeps the sandbox's side, and KEY=theirs the other. * is the rest.");
        var numbers = verb.Pairs("--number", "NEW=NUMBER renumbers a new object. NEW= draws a number for it.");
        var folders = verb.Pairs("--folder", "NEW=PATH gives a new object its folder.");
        return async run =>
        {
            var data = numbers(run).Keys.Union(folders(run).Keys).Select(key => new InitialData
            {
                Object = new() { Number = key },
                Number = numbers(run).GetValueOrDefault(key, ""),
                DrawNumber = numbers(run).GetValueOrDefault(key) is "",
                Folder = folders(run).GetValueOrDefault(key, ""),
            });
            var answer = await run.Server.Sandboxes.CheckInSandboxAsync(new()
            {
                Sandbox = run[name],
                Objects = { objects(run) },
                Note = run[note],
                Choices = { choices(run) },
                InitialData = { data },
                DryRun = dryRun,
            });
            run.Show(answer, () =>
            {
                DifferenceTable.Write(run.Out, answer.Differences);
                ObjectCommands.List(run, answer, dryRun ? [] : answer.Objects);
            });
            answer.Warnings.ToList().ForEach(warning => run.Tell($"Warning: {warning}"));
            TellObstacles(run, answer.Conflicts, answer.Problems);
        };
    }

    private static Func<Run, Task> Copies(Verb verb)
    {
        var objects = verb.Objects(optional: true);
        var name = verb.Text("--sandbox", "Only in this sandbox.");
        var user = verb.Text("--user", "Only this user's.");
        var terminal = verb.Flag("--all", "Include those that have been checked in.");
        return async run =>
        {
            var all = await Pages.CollectAsync(
                new ListCopiesRequest
                {
                    Objects = { objects(run) },
                    Sandbox = run[name],
                    User = run[user],
                    IncludeTerminal = run[terminal],
                },
                run.Server.Sandboxes.ListCopiesAsync, page => page.Copies);
            static string Of(ObjectVersion? version) =>
                version is null ? "" : version.IterationLabel;
            run.Table(
                new ListCopiesResponse { Copies = { all } },
                all,
                "NUMBER,SANDBOX,BY,FROM,COPY,CHECKED IN AS,FOLDER,NOTE",
                one =>
            [
                (one.CheckedIn ?? one.Working ?? one.Original).Number, one.Sandbox, one.User, Of(one.Original),
                Of(one.Working), Of(one.CheckedIn), one.Folder, one.Note,
            ]);
        };
    }
}
