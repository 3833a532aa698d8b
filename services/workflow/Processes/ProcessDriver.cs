using Plm.Access.V1;
using Plm.Platform.Events;
using Plm.Workflow.Templates;
using Plm.Workflow.V1;

namespace Plm.Workflow.Processes;

/// <summary>
/// Takes steps in a process that is locked, and stores the work items and robot calls that they lead to.
/// </summary>
internal sealed class ProcessDriver(TemplateCatalog templates, Peers peers, Limits limits)
{
    public Template TemplateOf(ProcessRecord process) => templates.Get(process.Template, process.TemplateVersion);

    public async Task StepAsync(Session session, ProcessRecord process, Action<Run> step)
    {
        var run = new Run(TemplateOf(process), process.Marking, limits.AutomaticSteps);
        step(run);
        process = process.Marking.Ended
            ? process with { State = "executed", Incident = "" }
            : process with { Incident = run.Incident.Length > 0 ? run.Incident : process.Incident };
        await OpenAsync(session, process, run.Opened);
    }

    public async Task VoteAsync(Session session, ProcessRecord process, WorkItem item, string vote, string comment)
    {
        await session.ExecuteAsync(
            $"UPDATE work_items SET status = 'completed', vote = {vote}, comment = {comment} WHERE id = {item.Id}");
        await session.LogAsync("completed", [ToSubject(item)], new Dictionary<string, string> { ["vote"] = vote });
        var items = await ItemsOfPassAsync(session, process, item.Task);
        if (TemplateOf(process).Nodes[item.Task].Tally(items.ConvertAll(one => one.Vote)) is { Count: > 0 } events)
        {
            var said = items.Where(one => events.Contains(one.Vote))
                .Select(one => $"{one.Assignee} voted {one.Vote}{(one.Comment.Length > 0 ? $": {one.Comment}" : "")}");
            await StepAsync(
                session, process with { Message = string.Join("; ", said) }, run => run.Finish(item.Task, events));
        }
    }

    /// <summary>Hands out the tasks that found nobody, and makes the robots that gave up due again.</summary>
    public async Task RetryAsync(Session session, ProcessRecord process)
    {
        if (process.Incident.Length == 0 || process.Marking.Waiting.Count == 0)
        {
            throw new RefusalException(ErrorReason.WrongState, $"Process {process.Id} has no step to retry.");
        }

        await session.ExecuteAsync(
            $"""
            UPDATE robot_calls SET due = {session.Now}, attempts = 0 WHERE process_id = {process.Id} AND due IS NULL
            """);
        var staffed = await ProcessStore.ItemsAsync(session, $"process_id = {process.Id} AND status = 'open'");
        var tasks = process.Marking.Waiting.Except(staffed.Select(item => item.Task))
            .Select(name => TemplateOf(process).Nodes[name])
            .Where(node => node.Kind == NodeKind.Task);
        await OpenAsync(session, process with { Incident = "" }, tasks);
    }

    public static async Task SaveAsync(Session session, ProcessRecord process)
    {
        await ProcessStore.SaveAsync(session, process);
        if (process.State != ProcessRecord.Running || process.Incident.Length > 0)
        {
            await session.LogAsync(process.Incident.Length > 0 ? "incident" : process.State, [process.ToSubject()]);
        }
    }

    private static Task<List<WorkItem>> ItemsOfPassAsync(Session session, ProcessRecord process, string node) =>
        ProcessStore.ItemsAsync(
            session, $"process_id = {process.Id} AND node = {node} AND pass = {process.Marking.Passes[node]}");

    private static Subject ToSubject(WorkItem item) => new()
    {
        Id = item.Id,
        Type = "work-item",
        Number = item.Object,
        Details = { ["assignee"] = item.Assignee, ["task"] = item.Task },
    };

    private async Task OpenAsync(Session session, ProcessRecord process, IEnumerable<Node> nodes)
    {
        foreach (var node in nodes)
        {
            if (node.Kind == NodeKind.Action)
            {
                await session.ExecuteAsync($"""
                    INSERT INTO robot_calls (process_id, node, pass, actor, message, due)
                    VALUES ({process.Id}, {node.Name}, {process.Marking.Passes[node.Name]}, {session.Call.User},
                      {process.Message}, {session.Now})
                    """);
            }
            else if (!await HandOutAsync(session, process, node))
            {
                process =
                    process with { Incident = $"Nobody fills the role {node.Role}, so {node.Name} has no assignee." };
            }
        }

        await SaveAsync(session, process);
    }

    private async Task<bool> HandOutAsync(Session session, ProcessRecord process, Node task)
    {
        var role = new Role { Name = task.Role, Members = { process.Team.GetValueOrDefault(task.Role) ?? [] } };
        var expanded = await new DecisionService.DecisionServiceClient(peers.AsSystem(session.Call))
            .ExpandPrincipalsAsync(new() { Roles = { role } });
        await session.ExecuteAsync($"""
            INSERT INTO work_items (assignee, process_id, node, pass, instructions, votes, create_time)
            SELECT unnest({expanded.Roles[0].Members.ToArray()}), {process.Id}, {task.Name},
              {process.Marking.Passes[task.Name]}, {task.Instructions}, {task.Votes.ToArray()}, {session.Now}
            """);
        var items = await ItemsOfPassAsync(session, process, task.Name);
        await session.LogAsync("assigned", items.Select(ToSubject));
        return items.Count > 0;
    }
}
