using Plm.Workflow.V1;

namespace Plm.Cli.Changes;

internal static class TaskCommands
{
    public static void AddTo(Command root)
    {
        var task = Verb.Group(root, "task", "Your work items.");
        Verb.Add(task, "list", "List your open tasks.", _ => async run =>
        {
            var items = await Pages.CollectAsync(async token =>
            {
                var page = await run.Server.Workflow.ListWorkItemsAsync(
                    new() { PageSize = Pages.Largest, PageToken = token });
                return (page.WorkItems, page.NextPageToken);
            });
            run.Table(
                new ListWorkItemsResponse { WorkItems = { items } }, items, "ID,OBJECT,TASK,VOTES,INSTRUCTIONS", item =>
                [item.Id, item.Object, item.Task, item.Votes, item.Instructions]);
        });
        Verb.Add(task, "complete", "Answer a task.", Complete);

        var process = Verb.Group(root, "process", "Running workflows.");
        Verb.Add(process, "show", "Show an object's processes, and what they wait for.", verb =>
        {
            var reference = verb.Object();
            return async run =>
            {
                var answer = await run.Server.Workflow.ListProcessesAsync(new() { Object = reference(run) });
                run.Show(answer, () => answer.Processes.ToList().ForEach(one => Print(run.Out, one)));
            };
        });
        Verb.Add(process, "retry", "Try again the step at which a process is stuck.", verb =>
        {
            var id = verb.Argument("ID", "The process's id.");
            return async run =>
            {
                var answer = await run.Server.Workflow.RetryProcessAsync(new() { Id = run.Id(id) });
                run.Confirm(answer, Progress(answer.Process));
            };
        });
    }

    public static string Progress(Process process) => process switch
    {
        { Incident.Length: > 0 } => $"Process {process.Id} is stuck. {process.Incident}",
        { WaitingFor.Count: > 0 } => $"Waiting for {string.Join(", ", process.WaitingFor)}.",
        _ => process.Message,
    };

    private static Func<Run, Task> Complete(Verb verb)
    {
        var (number, id) =
            (verb.Text("--object", "The number of what the task is about."), verb.Number("--id", "Or the task's id."));
        var vote = verb.Text("--vote", "Such as approve or reject.", required: true);
        var comment = verb.Text("--comment", "The reason for it.");
        return async run =>
        {
            if (run.Has(number) == run.Has(id))
            {
                throw new UsageException("Give either --object or --id.");
            }

            var answer = await run.Server.Workflow.CompleteWorkItemAsync(
                new()
                {
                    Id = run[id] ?? 0,
                    Object = new() { Number = run[number] },
                    Vote = run[vote],
                    Comment = run[comment],
                });
            run.Confirm(answer, $"Your vote is recorded. {Progress(answer.Process)}");
        };
    }

    private static void Print(Terminal output, Process process)
    {
        output.Line($"Process {process.Id} ({process.Template}) is {process.State}. {Progress(process)}");
        output.Table("TASK,ASSIGNEE,STATUS,VOTE,COMMENT", process.WorkItems.Select(item =>
            new object[] { item.Task, item.Assignee, item.Status, item.Vote, item.Comment }));
    }
}
