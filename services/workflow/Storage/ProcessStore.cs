using Plm.Workflow.Engine;
using Plm.Workflow.Model;

namespace Plm.Workflow.Storage;

/// <summary>Which processes to list. An empty text stands for any.</summary>
internal sealed record ProcessFilter(
    long? VersionId, string State, string Template, string Team, string Member, bool OnlyIncidents);

/// <summary>Each process is one row, with the engine's state as JSON and the columns that it is found by.</summary>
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
        if (id == 0)
        {
            return null;
        }

        return draft with { Id = id, RootId = draft.RootId == 0 ? id : draft.RootId, CreateTime = session.Now };
    }

    public static Task SaveAsync(Session session, ProcessRecord process) => session.ExecuteAsync($"""
        UPDATE processes SET body = {process.State.ToJson()}::json, state = {process.StateName},
          is_open = {process.State.Process.IsOpen}, has_incident = {process.State.Incident.Length > 0},
          principals = {process.State.Team.Values.SelectMany(members => members).Distinct().ToArray()},
          object_id = {process.VersionId}, object_number = {process.ObjectNumber}, phase = {process.Phase},
          team = {process.Team}
        WHERE id = {process.Id}
        """);

    public async Task<ProcessRecord> GetAsync(Session session, long id) =>
        Only(await FindWhereAsync(session, $"id = {id}"), id);

    public Task<List<ProcessRecord>> FindAsync(Session session, long[] ids) =>
        FindWhereAsync(session, $"id = ANY({ids})");

    /// <summary>A process and all its sub-processes, open or not, with the process itself first.</summary>
    public Task<List<ProcessRecord>> FamilyAsync(Session session, long rootId) =>
        FindWhereAsync(session, $"root_id = {rootId}");

    public Task<List<ProcessRecord>> ListAsync(Session session, ProcessFilter filter, Page page)
    {
        var about = filter.VersionId is { } versionId ? Sql.Of($"object_id = {versionId}") : Sql.Of($"true");
        Sql condition = $"""
            {about} AND id > {page.AfterId} AND {filter.State} IN ('', state) AND {filter.Template} IN ('', template)
            AND {filter.Team} IN ('', team) AND ({filter.Member} = '' OR {filter.Member} = ANY(principals))
            AND (has_incident OR NOT {filter.OnlyIncidents})
            """;
        return FindWhereAsync(session, condition, page.Size + 1);
    }

    public async Task<ProcessRecord> LockAsync(Session session, long id) =>
        Only(await LockWhereAsync(session, $"id = {id}"), id);

    public async Task<ProcessRecord?> LockByOriginAsync(Session session, string origin) =>
        (await LockWhereAsync(session, $"origin = {origin}")).FirstOrDefault();

    public Task<List<ProcessRecord>> LockOpenOnVersionsAsync(Session session, long[] versionIds) =>
        LockWhereAsync(session, $"is_open AND object_id = ANY({versionIds})");

    /// <summary>The open processes in which a user has a role by name, or has had an item.</summary>
    public Task<List<ProcessRecord>> InvolvingAsync(Session session, string user) =>
        FindWhereAsync(session, Involves(user));

    public Task<List<ProcessRecord>> LockInvolvingAsync(Session session, string user) =>
        LockWhereAsync(session, Involves(user));

    /// <summary>The open processes under the same root, from this one on. Its sub-processes are among them.</summary>
    public Task<List<ProcessRecord>> LockFamilyFromAsync(Session session, ProcessRecord process) =>
        LockWhereAsync(session, $"root_id = {process.RootId} AND id >= {process.Id} AND is_open");

    public static Task<List<long>> RootIdsAsync(Session session, long[] ids) =>
        session.QueryAsync($"SELECT root_id FROM processes WHERE id = ANY({ids})", row => row.Id("root_id"));

    public static Task<long> VersionIdAsync(Session session, long id) =>
        session.ScalarAsync<long>($"SELECT object_id FROM processes WHERE id = {id}");

    public static Task<List<long>> OpenOnVersionsAsync(Session session, long[] versionIds) => session.QueryAsync(
        $"SELECT id FROM processes WHERE is_open AND object_id = ANY({versionIds})", row => row.Id("id"));

    /// <summary>The id of any open process of the template.</summary>
    public static Task<long?> FindOpenOfTemplateAsync(Session session, string template) =>
        session.ScalarAsync<long?>($"SELECT id FROM processes WHERE template = {template} AND is_open LIMIT 1");

    /// <summary>The ids of the open processes under some roots, by the node that each was started for.</summary>
    public static async Task<ILookup<(long ParentId, string Node), long>> OpenChildrenAsync(
        Session session, long[] rootIds)
    {
        var rows = await session.QueryAsync(
            $"SELECT id, parent_id, parent_node FROM processes WHERE root_id = ANY({rootIds}) AND is_open",
            row => (Id: row.Id("id"), ParentId: row.Id("parent_id"), Node: row.Text("parent_node")));
        return rows.ToLookup(row => (row.ParentId, row.Node), row => row.Id);
    }

    /// <summary>The open processes that a life cycle's phase has started.</summary>
    public static Task<List<(long Id, long VersionId, string Phase)>> OpenForPhasesAsync(Session session) =>
        session.QueryAsync(
            $"SELECT id, object_id, phase FROM processes WHERE is_open AND phase <> '' AND parent_id = 0",
            row => (row.Id("id"), row.Id("object_id"), row.Text("phase")));

    /// <summary>The versions of templates that open processes run.</summary>
    public static Task<List<(string Name, int Version)>> RunningTemplatesAsync(Session session) => session.QueryAsync(
        $"SELECT DISTINCT template, template_version FROM processes WHERE is_open",
        row => (row.Text("template"), row.Get<int>("template_version")));

    private static Sql Involves(string user) => $"""
        is_open AND ('user:' || {user} = ANY(principals)
          OR EXISTS (SELECT FROM work_items WHERE process_id = processes.id AND assignee = {user}))
        """;

    private static ProcessRecord Only(List<ProcessRecord> found, long id) =>
        found.FirstOrDefault() ?? throw Refuse.NotFound("process", $"{id}");

    private Task<List<ProcessRecord>> FindWhereAsync(Session session, Sql condition, int? limit = null) =>
        QueryAsync(session, $"{condition} ORDER BY id LIMIT {limit}");

    /// <summary>Locks are taken in id order, in which a parent comes before its children.</summary>
    private Task<List<ProcessRecord>> LockWhereAsync(Session session, Sql condition) =>
        QueryAsync(session, $"{condition} ORDER BY id FOR NO KEY UPDATE");

    private async Task<List<ProcessRecord>> QueryAsync(Session session, Sql rest)
    {
        var rows = await session.QueryAsync(
            $"SELECT * FROM processes WHERE {rest}", row => (row.Text("template"), Read(row)));
        var found = new List<ProcessRecord>();
        foreach (var (name, process) in rows)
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
