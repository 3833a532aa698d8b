using System.Text.Json;
using Plm.Workflow.V1;

namespace Plm.Workflow.Processes;

internal sealed record ProcessRecord(
    long Id,
    string Template,
    int TemplateVersion,
    long ObjectId,
    string ObjectNumber,
    string Phase,
    Dictionary<string, string[]> Team,
    string State,
    Marking Marking,
    string Incident,
    string Message)
{
    public const string Running = "running";

    public Subject ToSubject() => new() { Id = Id, Type = "process", Number = ObjectNumber, State = State };
}

internal static class ProcessStore
{
    /// <summary>Null when that phase of the object has started a process before.</summary>
    public static async Task<ProcessRecord?> InsertAsync(
        Session session, StartProcessRequest request, int templateVersion)
    {
        var team = JsonSerializer.Serialize(
            request.Team.ToDictionary(role => role.Name, role => role.Members.ToArray()));
        var inserted = await session.QueryAsync(
            $"""
            INSERT INTO processes (template, template_version, object_id, object_number, phase, team, state, marking)
            VALUES ({request.Template}, {templateVersion}, {request.ObjectId}, {request.Object}, {request.Phase},
              {team}::jsonb, {ProcessRecord.Running}, {JsonSerializer.Serialize(new Marking())}::jsonb)
            ON CONFLICT DO NOTHING RETURNING *
            """,
            Read);
        return inserted.FirstOrDefault();
    }

    public static Task<List<ProcessRecord>> FindAsync(Session session, Sql condition) =>
        session.QueryAsync($"SELECT * FROM processes WHERE {condition} ORDER BY id", Read);

    public static Task<List<ProcessRecord>> LockAsync(Session session, Sql condition) =>
        session.QueryAsync($"SELECT * FROM processes WHERE {condition} ORDER BY id FOR NO KEY UPDATE", Read);

    public static async Task<ProcessRecord> LockAsync(Session session, long id) =>
        (await LockAsync(session, $"id = {id}")).FirstOrDefault() ?? throw Refuse.NotFound("process", $"{id}");

    /// <summary>Stores a process, and withdraws the open items of nodes that no longer wait for them.</summary>
    public static async Task SaveAsync(Session session, ProcessRecord process)
    {
        var waiting = process.Marking.Waiting;
        await session.ExecuteAsync($"""
            UPDATE processes SET state = {process.State}, marking = {JsonSerializer.Serialize(process.Marking)}::jsonb,
              incident = {process.Incident}, message = {process.Message}
            WHERE id = {process.Id}
            """);
        await session.ExecuteAsync($"""
            UPDATE work_items SET status = 'withdrawn' WHERE process_id = {process.Id} AND status = 'open'
              AND (node, pass) NOT IN
                (SELECT * FROM unnest({waiting.ToArray()}, {waiting.Column(node => process.Marking.Passes[node])}))
            """);
    }

    public static Task<List<WorkItem>> ItemsAsync(Session session, Sql condition, int? limit = null) =>
        session.QueryAsync(
        $"""
        SELECT item.*, object_id, object_number FROM work_items item JOIN processes ON processes.id = process_id
        WHERE {condition} ORDER BY item.id LIMIT {limit}
        """,
        row => new WorkItem
        {
            Id = row.Id("id"),
            ProcessId = row.Id("process_id"),
            ObjectId = row.Id("object_id"),
            Object = row.Text("object_number"),
            Task = row.Text("node"),
            Instructions = row.Text("instructions"),
            Assignee = row.Text("assignee"),
            Votes = { row.Get<string[]>("votes") },
            Status = row.Text("status"),
            Vote = row.Text("vote"),
            Comment = row.Text("comment"),
            CreateTime = row.Time("create_time"),
        });

    public static async Task<List<Process>> DescribeAsync(Session session, Sql condition)
    {
        var processes = await FindAsync(session, condition);
        var items = (await ItemsAsync(session, $"process_id = ANY({processes.Column(p => p.Id)})"))
            .ToLookup(i => i.ProcessId);
        return processes.ConvertAll(process => new Process
        {
            Id = process.Id,
            Template = process.Template,
            TemplateVersion = process.TemplateVersion,
            ObjectId = process.ObjectId,
            State = process.State,
            Incident = process.Incident,
            Message = process.Message,
            WorkItems = { items[process.Id] },
            WaitingFor =
            {
                process.Marking.Waiting.SelectMany(node => items[process.Id]
                    .Where(item => item.Task == node && item.Status == "open")
                    .Select(item => item.Assignee)
                    .DefaultIfEmpty($"the step {node}")),
            },
        });
    }

    private static ProcessRecord Read(Row row) => new(
        row.Id("id"),
        row.Text("template"),
        row.Get<int>("template_version"),
        row.Id("object_id"),
        row.Text("object_number"),
        row.Text("phase"),
        JsonSerializer.Deserialize<Dictionary<string, string[]>>(row.Text("team"))!,
        row.Text("state"),
        JsonSerializer.Deserialize<Marking>(row.Text("marking"))!,
        row.Text("incident"),
        row.Text("message"));
}
