using Plm.Workflow.Engine;
using Plm.Workflow.Templates;

namespace Plm.Workflow.Processes;

internal sealed class ProcessStore(TemplateStore templates)
{
    /// <summary>Null when that origin has started a process before.</summary>
    public static async Task<ProcessRecord?> InsertAsync(Session session, ProcessRecord draft, string? origin)
    {
        var suffix = draft.Template.HasOwnQueues ? $":{draft.Template.Name}" : "";
        var id = await session.ScalarAsync<long>($"""
            INSERT INTO processes (id, root_id, parent_id, parent_node, parent_pass, depth, origin, template,
              template_version, queue_suffix, object_id, object_number, companion_ids, phase, team, creator,
              create_time, body)
            SELECT id, coalesce(nullif({draft.RootId}, 0), id), {draft.ParentId}, {draft.ParentNode},
              {draft.ParentPass}, {draft.Depth}, {origin}::text, {draft.Template.Name}, {draft.TemplateVersion},
              {suffix}, {draft.VersionId}, {draft.ObjectNumber}, {draft.CompanionIds}, {draft.Phase}, {draft.Team},
              {draft.Creator}, {session.Now}, 'null'
            FROM nextval('process_ids') AS id ON CONFLICT DO NOTHING RETURNING id
            """);
        return id == 0
            ? null
            : draft with { Id = id, RootId = draft.RootId == 0 ? id : draft.RootId, CreateTime = session.Now };
    }

    public static Task SaveAsync(Session session, ProcessRecord process) => session.ExecuteAsync($"""
        UPDATE processes SET body = {process.State.ToJson()}::json, state = {process.StateName},
          is_open = {process.State.Process.IsOpen}, has_incident = {process.State.Incident.Length > 0},
          principals = {process.State.Team.Values.SelectMany(members => members).Distinct().ToArray()},
          object_id = {process.VersionId}, object_number = {process.ObjectNumber}, phase = {process.Phase},
          team = {process.Team}
        WHERE id = {process.Id}
        """);

    public Task<List<ProcessRecord>> FindAsync(Session session, Sql condition, int? limit = null) =>
        QueryAsync(session, $"{condition} ORDER BY id LIMIT {limit}");

    /// <summary>Locks are taken in id order, in which a parent comes before its children.</summary>
    public Task<List<ProcessRecord>> LockAsync(Session session, Sql condition) =>
        QueryAsync(session, $"{condition} ORDER BY id FOR NO KEY UPDATE");

    private async Task<List<ProcessRecord>> QueryAsync(Session session, Sql rest)
    {
        var found = new List<ProcessRecord>();
        foreach (var (name, process) in await session.QueryAsync(
            $"SELECT * FROM processes WHERE {rest}", row => (row.Text("template"), Read(row))))
        {
            found.Add(process with { Template = await templates.GetAsync(session, name, process.TemplateVersion) });
        }

        return found;
    }

    private static ProcessRecord Read(Row row) =>
        new(new("", [], []), row.Get<int>("template_version"), row.Id("object_id"), row.Text("object_number"))
        {
            Id = row.Id("id"),
            RootId = row.Id("root_id"),
            ParentId = row.Id("parent_id"),
            ParentNode = row.Text("parent_node"),
            ParentPass = row.Get<int>("parent_pass"),
            Depth = row.Get<int>("depth"),
            CompanionIds = row.Get<long[]>("companion_ids"),
            Phase = row.Text("phase"),
            Team = row.Text("team"),
            Creator = row.Text("creator"),
            CreateTime = row.Get<DateTimeOffset>("create_time"),
            State = ProcessState.FromJson(row.Text("body")),
        };
}
