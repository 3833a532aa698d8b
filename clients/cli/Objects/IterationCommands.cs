using Plm.Cli.Branches;
using Plm.Cli.Structures;
using Plm.Client;
using Plm.Versioning.V1;

namespace Plm.Cli.Objects;

internal static class IterationCommands
{
    public static void AddTo(Command root)
    {
        Verb.Add(root, "history", "List an object's revisions and iterations.", verb =>
        {
            var reference = verb.Object();
            return async run =>
            {
                var all = await HistoryAsync(run, reference(run));
                run.Table(
                    new ListIterationsResponse { Iterations = { all } },
                    all,
                    "VERSION,STATE,TIME,BY,RETIRED,VIEW,NOTE",
                    one =>
                    [
                        one.IterationLabel, one.State, one.CheckInTime, one.Author, one.Retired,
                        one.View, one.Note,
                    ]);
            };
        });
        Verb.Add(root, "changed", "Show what one iteration changed in lines, attributes, files and links.", Changed);
        Verb.Add(root, "actions", "List what you may do with an object, as it stands.", verb =>
        {
            var reference = verb.Object();
            return async run =>
            {
                var answer = await run.Server.Offers.ListActionsAsync(new() { Objects = { reference(run) } });
                run.Show(answer, () => answer.Versions[0].Actions.ToList().ForEach(run.Out.Line));
            };
        });
        Verb.Add(root, "supersede", "Make new iterations without a check-out.", verb =>
        {
            var choices = Choices(verb, "--from", "The iteration to copy. By default the latest.");
            var attributes = verb.Pairs("--set", "An attribute, as NAME=VALUE.");
            var note = verb.Text("--note", "What changed.");
            return async run =>
            {
                var given = choices(run)
                    .Select(choice => new Supersession { From = choice, Attributes = { attributes(run) } });
                var answer = await run.Server.Iterations.SupersedeAsync(
                    new() { Supersessions = { given }, Note = run[note] });
                ObjectCommands.List(run, answer, answer.Objects);
            };
        });
        Verb.Add(root, "rollback", "Go back to an earlier iteration, and retire the later ones.", verb =>
        {
            var choices = Choices(verb, "--to", "The iteration that becomes the latest. By default the one before.");
            return async run =>
            {
                var answer = await run.Server.Iterations.RollBackAsync(new() { Targets = { choices(run) } });
                ObjectCommands.List(run, answer, answer.Objects);
            };
        });
        Verb.Add(root, "rollup", "Retire the iterations before one.", verb =>
        {
            var choices = Choices(verb, "--to", "The iteration that becomes the first. By default the latest.");
            return async run =>
            {
                var answer = await run.Server.Iterations.RollUpAsync(new() { Targets = { choices(run) } });
                ObjectCommands.List(run, answer, answer.Objects);
            };
        });
        Verb.Add(root, "merge", "Merge one revision's changes into another.", Merge);
        Verb.Add(root, "refresh", "Say whether versions or iterations are current, stale or deleted.", Refresh);
    }

    public static Task<List<ObjectVersion>> HistoryAsync(Run run, ObjectRef reference) =>
        Pages.CollectAsync(
            new ListIterationsRequest { Object = reference }, run.Server.Iterations.ListIterationsAsync,
            page => page.Iterations);

    private static Func<Run, IEnumerable<IterationChoice>> Choices(Verb verb, string option, string description)
    {
        var objects = verb.Objects();
        var iteration = verb.Count(option, description);
        return run =>
            objects(run).Select(reference => new IterationChoice { Object = reference, Iteration = iteration(run) });
    }

    private static Func<Run, Task> Changed(Verb verb)
    {
        var reference = verb.Object();
        var number = verb.Count("--iteration", "The iteration. By default your working copy, or else the latest.");
        return async run =>
        {
            var version = await run.Server.GetAsync(reference(run));
            var history = await HistoryAsync(run, ObjectRef.ToVersion(version.Id));
            var after = number(run) == 0 ? version : history.Find(one => one.Iteration == number(run));
            if (after is null)
            {
                throw new UsageException($"{version.Label} has no iteration {number(run)}.");
            }

            var answer = await run.Server.DiffFromPredecessorAsync(after, history);
            run.Show(answer, () => DifferenceTable.Write(run.Out, answer.Differences));
            run.Warn(answer.Incomplete ? ["Some differences are restricted, or past the first 5,000."] : []);
        };
    }

    private static Func<Run, Task> Merge(Verb verb)
    {
        var objects = verb.Objects();
        var from = verb.Text("--from", "The revision to merge in.", required: true);
        var fromView = verb.View("from-");
        var choices = verb.Pairs(
            "--choose", "Settles a conflict: KEY=ours (the destination) or KEY=theirs, with * for all the rest.");
        var note = verb.Text("--note", "What changed.");
        var dryRun = verb.Flag("--dry-run", "Change nothing.");
        return async run =>
        {
            var pairs = objects(run).Select(destination => new MergePair
            {
                Source = new(destination) { Revision = run[from], View = run[fromView], Change = "" },
                Destination = destination,
            });
            var answer = await run.Server.Iterations.MergeAsync(
                new() { Pairs = { pairs }, Note = run[note], Choices = { choices(run) }, DryRun = run[dryRun] });
            ObjectCommands.List(run, answer, answer.Objects);
            SandboxWorkCommands.TellObstacles(run, answer.Conflicts, []);
        };
    }

    private static Func<Run, Task> Refresh(Verb verb)
    {
        var keys = verb.Arguments("KEY", "version:ID, version:ID:ETAG or iteration:ID, from `show --format json`.");
        return async run =>
        {
            var parsed = run[keys].Select(text => text.Split(':') switch
            {
                ["version", var id, .. var etag] when long.TryParse(id, out var version) =>
                    new Key { VersionId = version, Etag = string.Concat(etag) },
                ["iteration", var id] when long.TryParse(id, out var iteration) => new Key { IterationId = iteration },
                _ => throw new UsageException($"'{text}' is not a key."),
            });
            var answer = await run.Server.Iterations.RefreshAsync(new() { Keys = { parsed } });
            run.Table(answer, run[keys].Zip(answer.Results), "KEY,STATUS,NOW", one =>
                [one.First, Words.Name(one.Second.Freshness), one.Second.Current is { } now
                    ? $"{now.Label}.{now.Iteration}"
                    : ""]);
        };
    }
}
