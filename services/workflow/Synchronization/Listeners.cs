using Plm.Workflow.Expressions;
using Plm.Workflow.Processes;
using Plm.Workflow.Queues;
using Plm.Workflow.Templates;

namespace Plm.Workflow.Synchronization;

/// <summary>Turns events into jobs for the processes that they concern.</summary>
internal sealed class Listeners(JobQueue queue, VersioningPeer versioning)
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
            .Where(one =>
                process.State.Awaits(one.Name, one.Pass)
                    && (one.To.Event.Length > 0 || process.Template.ReadsObject))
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

    public static bool Concerns(Event logged) =>
        logged is { Service: "access", ObjectType: "user" }
        || (logged.Subjects is [{ Revision.Length: > 0 }, ..]
            && BuiltInNames.VersionEvents.Contains($"{logged.Service}.{logged.Name}"));

    public async Task FollowAsync(Session session, Event logged)
    {
        if (logged is { Service: "access", ObjectType: "user" })
        {
            await AddAsync(
                session, JobKind.Recheck,
                $"""
                SELECT process_id FROM work_items WHERE is_open AND assignee =
                ANY({logged.Subjects.Column(user => user.Number)})
                """);
        }
        else
        {
            await TellAsync(session, $"{logged.Service}.{logged.Name}", logged);
            if (logged is { Service: "versioning", Name: "deleted" })
            {
                await AddAsync(
                    session, JobKind.Terminate,
                    $"""
                    SELECT id FROM processes WHERE is_open AND object_id =
                    ANY({logged.Subjects.Column(one => one.Id)})
                    """);
            }
        }
    }

    /// <summary>
    /// Returns the processes that were waiting for it. An event from before a subscription does not count for it.
    /// </summary>
    public async Task<long[]> TellAsync(Session session, string key, Event happened)
    {
        var found = await session.QueryAsync(
            $"""
            SELECT * FROM listeners WHERE object_id = ANY({happened.Subjects.Select(one => one.Id).Append(0).ToArray()})
              AND (event = '' OR event = {key} AND since <= {happened.Time.ToDateTimeOffset()})
            """,
            row =>
                (
                    Job: new Job(row.Id("process_id"), JobKind.Hear, row.Text("node"), row.Get<int>("pass")),
                    Event: row.Text("event"), VersionId: row.Id("object_id"), Type: row.Text("type")));
        var path = found.Exists(one => one.Type.Length > 0)
            ? (await versioning.TypePathsAsync(session.Call)).GetValueOrDefault(happened.ObjectType) ?? []
            : [];
        found.RemoveAll(one => one.Type.Length > 0 && !path.Contains(one.Type));
        var jobs = found.SelectMany(one => one.Event.Length == 0
            ? [new Job(one.Job.ProcessId, JobKind.Recheck)]
            : happened.Subjects.Where(subject => one.VersionId == 0 || subject.Id == one.VersionId).Select(subject =>
                one.Job.With(
                    new Heard(
                        key, subject.Number, subject.State, happened.Actor, happened.Details.ToDictionary()))));
        await queue.AddAsync(session, [.. jobs.Distinct()]);
        return [.. found.Where(one => one.Event.Length > 0).Select(one => one.Job.ProcessId).Distinct()];
    }

    private async Task AddAsync(Session session, JobKind kind, Sql ids) =>
        await queue.AddAsync(
            session,
            await session.QueryAsync(
                $"SELECT DISTINCT id FROM ({ids}) AS found (id)", row => new Job(row.Id("id"), kind)));
}
