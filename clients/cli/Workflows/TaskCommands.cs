using Plm.Cli.Access;
using Plm.Cli.Changes;
using Plm.Client;
using Plm.Workflow.V1;

namespace Plm.Cli.Workflows;

internal static class TaskCommands
{
    private const int MostPreviews = 10;

    public static void AddTo(Command root)
    {
        var task = Verb.Group(root, "task", "Your work items.");
        Verb.Add(task, "list", "List your open tasks.", List);
        Verb.Add(task, "complete", "Answer a task.", Complete);
        Verb.Add(task, "accept", "Take a task on. If one answer is enough, the others no longer see it.", verb =>
        {
            var item = Item(verb);
            return async run =>
                run.Confirm(
                    await run.Server.Tasks.AcceptWorkItemAsync(new() { Id = item(run).Id, Object = item(run).Object }),
                    "It is yours.");
        });
        Verb.Add(task, "decline", "Give back a task that you accepted.", verb =>
        {
            var item = Item(verb);
            return async run =>
                run.Confirm(
                    await run.Server.Tasks.DeclineWorkItemAsync(new() { Id = item(run).Id, Object = item(run).Object }),
                    "Given back.");
        });
        Verb.Add(task, "reassign", "Hand a task to someone else.", verb =>
        {
            var item = Item(verb);
            var user = verb.Text("--to", "The user.", required: true);
            var previous = verb.Text("--from", "Whose task it is, where the object has several.");
            return async run =>
            {
                var answer = await run.Server.Tasks.ReassignWorkItemAsync(new()
                {
                    Id = item(run).Id,
                    Object = item(run).Object,
                    Assignee = run[user],
                    PreviousAssignee = run[previous],
                });
                run.Confirm(answer, ProcessCommands.Progress(answer.Process));
            };
        });
    }

    private static Func<Run, (long Id, ObjectRef Object)> Item(Verb verb)
    {
        var number = verb.Text("--object", "The number of what the task is about.");
        var id = verb.Number("--id", "Or the task's id.");
        return run =>
            run.Has(number) != run.Has(id)
                ? (run[id] ?? 0, new() { Number = run[number] })
                : throw new UsageException("Give either --object or --id.");
    }

    private static Func<Run, Task> List(Verb verb)
    {
        var user = verb.Text("--user", "Someone else's, for an administrator.");
        return async run =>
        {
            var items = await Pages.CollectAsync(
                new ListWorkItemsRequest { Assignee = run[user] }, run.Server.Tasks.ListWorkItemsAsync,
                page => page.WorkItems);
            run.Table(
                new ListWorkItemsResponse { WorkItems = { items } }, items,
                "ID,OBJECT,TASK,STATE,DUE,FOR,VOTES,SETS,INSTRUCTIONS",
                item =>
                    [
                        item.Id, item.ObjectNumber, item.Task, item.State, item.DueTime, item.OnBehalfOf, item.Votes,
                        item.Variables.Keys, item.Instructions,
                    ]);
            run.Out.Flush();
            await WarnOfReleasesAsync(run, items);
        };
    }

    /// <summary>A reviewer hears of a release's warnings without asking. Each preview takes a while.</summary>
    private static async Task WarnOfReleasesAsync(Run run, List<WorkItem> items)
    {
        var signed = items.Where(item => item.SignatureMeaning.Length > 0).DistinctBy(item => item.VersionId).ToList();
        foreach (var item in signed.Take(MostPreviews))
        {
            try
            {
                var cautions = await run.ReadExtraAsync(
                    () => CautionsAsync(run, ObjectRef.ToVersion(item.VersionId)),
                    $"{item.ObjectNumber} was not checked for warnings.");
                cautions?.ForEach(caution => run.Tell($"{item.ObjectNumber}: {caution}"));
            }
            catch (PlmException refusal) when (refusal.Reason is ErrorReason.InvalidField or ErrorReason.NotFound)
            {
                // Its review releases nothing, or it is someone else's task.
            }
        }

        if (signed.Count > MostPreviews)
        {
            run.Tell($"Only the first {MostPreviews} reviews were checked for warnings. Preview the others.");
        }
    }

    /// <summary>A variance releases nothing, and has warnings of its own.</summary>
    private static async Task<List<string>> CautionsAsync(Run run, ObjectRef reviewed)
    {
        if (!(await run.Server.GetAsync(reviewed)).TypePath.Contains("variance"))
        {
            return PreviewText.Cautions(await run.Server.Changes.PreviewReleaseAsync(new() { Change = reviewed }));
        }

        var variance = (await run.Server.Changes.GetChangeAsync(new() { Change = reviewed })).Change;
        return [.. variance.Warnings.Select(warning => $"Warning: {warning}")];
    }

    private static Func<Run, Task> Complete(Verb verb)
    {
        var item = Item(verb);
        var vote = verb.Text(
            "--vote", "Such as approve, or a,b where the task takes several. Not needed where there is no choice.");
        var comment = verb.Text("--comment", "The reason for it.");
        var variables = verb.Pairs("--set", "A variable, as NAME=VALUE.");
        var met = verb.Texts("--met", "A criterion of your gate that is met.");
        var unmet = verb.Texts("--unmet", "A criterion that is not.");
        var digest = verb.Text("--preview", "The digest of the preview that you have read, to sign just that.");
        var password = SecretPrompt.Option(verb);
        return async run =>
        {
            var answer = await run.Server.Tasks.CompleteWorkItemAsync(new()
            {
                Id = item(run).Id,
                Object = item(run).Object,
                Vote = run[vote],
                Comment = run[comment],
                Variables = { variables(run) },
                Met = { run[met] },
                Unmet = { run[unmet] },
                Password = password(run),
                PreviewDigest = run[digest],
            });
            run.Confirm(answer, $"Your vote is recorded. {ProcessCommands.Progress(answer.Process)}");
        };
    }
}
