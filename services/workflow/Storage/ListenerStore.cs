using Plm.Workflow.Model;

namespace Plm.Workflow.Storage;

/// <summary>An index of the nodes that wait, by which an event finds them.</summary>
internal static class ListenerStore
{
    /// <summary>Makes the stored subscriptions those of the nodes that now wait.</summary>
    public static async Task MirrorAsync(Session session, ProcessRecord process)
    {
        var nodes = process.Template.Nodes.Values.Where(node => node.Subscription is not null).ToList();
        if (nodes.Count == 0)
        {
            return;
        }

        var waiting = nodes.Select(node => (node.Name, process.State[node.Name].Pass, To: node.Subscription!))
            .Where(one => process.State.Awaits(one.Name, one.Pass))
            .Where(one => one.To.Event.Length > 0 || process.Template.ReadsObject)
            .ToList();
        await session.ExecuteAsync($"""
            WITH wanted (node, pass, event, object_id, type) AS (
              SELECT * FROM unnest({waiting.Column(w => w.Name)}, {waiting.Column(w => w.Pass)},
                {waiting.Column(w => w.To.Event)}, {waiting.Column(w => w.To.OnObject ? process.VersionId : 0)},
                {waiting.Column(w => w.To.Type)})),
            ended AS (
              DELETE FROM listeners
              WHERE process_id = {process.Id} AND (node, pass) NOT IN (SELECT node, pass FROM wanted))
            INSERT INTO listeners SELECT {process.Id}, *, {session.Now} FROM wanted
            ON CONFLICT (process_id, node, pass) DO UPDATE SET object_id = excluded.object_id
            """);
    }

    /// <summary>Those that an event about the versions may concern, if they were listening at its time.</summary>
    public static Task<List<Listener>> FindAsync(
        Session session, string key, IEnumerable<long> versionIds, DateTimeOffset time) =>
        session.QueryAsync(
            $"""
            SELECT * FROM listeners WHERE object_id = ANY({versionIds.Append(0).ToArray()})
              AND (event = '' OR event = {key} AND since <= {time})
            """,
            row => new Listener(
                row.Id("process_id"),
                row.Text("node"),
                row.Get<int>("pass"),
                row.Text("event"),
                row.Id("object_id"),
                row.Text("type")));
}
