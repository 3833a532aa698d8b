using Plm.Workflow.Model;
using Plm.Workflow.V1;

namespace Plm.Workflow.Storage;

internal sealed record Lane(string Queue, string Name);

internal static class JobStore
{
    /// <summary>The jobs of a replica that dies are free again after this long.</summary>
    public static readonly TimeSpan Lease = TimeSpan.FromSeconds(10);

    public static Task AddAsync(Session session, IReadOnlyList<Job> jobs) => session.ExecuteAsync($"""
        INSERT INTO jobs (process_id, queue, lane, kind, node, pass, body, is_awaited, due, actor)
        SELECT id, queue || queue_suffix, lane, kind, node, pass, job.body::json, awaited, due, {session.Call.User}
        FROM unnest({jobs.Column(j => j.ProcessId)}, {jobs.Column(j => j.Queue)}, {jobs.Column(j => j.Lane)},
          {jobs.Column(j => $"{j.Kind}")}, {jobs.Column(j => j.Node)}, {jobs.Column(j => j.Pass)},
          {jobs.Column(j => j.Body)}, {jobs.Column(j => j.IsAwaited)},
          {jobs.Column(j => (j.Due ?? session.Now).ToUniversalTime())})
          WITH ORDINALITY AS job (id, queue, lane, kind, node, pass, body, awaited, due, place)
        JOIN processes USING (id) ORDER BY place
        ON CONFLICT DO NOTHING
        """);

    public static Task<List<Lane>> ReadyLanesAsync(Session session) =>
        session.QueryAsync(
            $"SELECT DISTINCT queue, lane FROM jobs WHERE {Ready(session)}",
            row => new Lane(row.Text("queue"), row.Text("lane")));

    public static Task<List<Job>> ClaimAsync(Session session, Lane lane, int count) => session.QueryAsync(
        $"""
        WITH free AS MATERIALIZED (
          SELECT id FROM jobs WHERE queue = {lane.Queue} AND lane = {lane.Name} AND {Ready(session)}
          ORDER BY due, id LIMIT {count} FOR UPDATE SKIP LOCKED)
        UPDATE jobs SET leased_until = now() + {Lease} FROM free WHERE jobs.id = free.id RETURNING jobs.*
        """,
        Read);

    public static Task LeaseAsync(Session session, long[] ids, TimeSpan time) => session.ExecuteAsync($"""
        UPDATE jobs SET leased_until = now() + {time}
        WHERE id IN (SELECT id FROM jobs WHERE id = ANY({ids}) AND leased_until > now() FOR UPDATE SKIP LOCKED)
        """);

    /// <summary>False when it is gone, because another replica has done it or a step has made it needless.</summary>
    public static async Task<bool> TakeAsync(Session session, Job job) =>
        await session.ExecuteAsync($"DELETE FROM jobs WHERE id = {job.Id}") > 0;

    public static Task DeleteTickAsync(Session session, long processId) =>
        session.ExecuteAsync($"DELETE FROM jobs WHERE process_id = {processId} AND kind = {nameof(JobKind.Tick)}");

    /// <summary>The first repeat is at once, and then the wait doubles, up to a minute.</summary>
    public static Task PostponeAsync(Session session, Job job, string error) => session.ExecuteAsync($"""
        UPDATE jobs SET attempts = attempts + 1, error = {error}, leased_until = '-infinity',
          due = {session.Now.AddSeconds(Math.Min(60, Math.Pow(2, job.Attempts) - 1))}
        WHERE id = {job.Id}
        """);

    public static Task<List<Job>> FailingAsync(Session session, long[] processIds) =>
        session.QueryAsync($"SELECT * FROM jobs WHERE process_id = ANY({processIds}) AND attempts > 0", Read);

    /// <summary>The jobs of one kind under the same root as a process, oldest first.</summary>
    public static Task<List<Job>> OfFamilyAsync(Session session, long processId, JobKind kind) => session.QueryAsync(
        $"""
        SELECT jobs.* FROM jobs JOIN processes ON processes.id = process_id
        WHERE root_id = (SELECT root_id FROM processes WHERE id = {processId}) AND kind = {kind.ToString()}
        ORDER BY jobs.id
        """,
        Read);

    public static Task<bool> AnyAwaitedAsync(Session session, long[] rootIds, JobKind? only) =>
        session.ScalarAsync<bool>($"""
            SELECT EXISTS (
              SELECT FROM jobs JOIN processes ON processes.id = process_id
              WHERE root_id = ANY({rootIds}) AND is_awaited AND due <= {session.Now}
                AND {only?.ToString() ?? ""} IN ('', kind))
            """);

    /// <summary>
    /// A template's own queues are rows and not things, so they are gone with its last process and job.
    /// </summary>
    public static Task<List<WorkQueue>> QueuesAsync(Session session) => session.QueryAsync(
        $"""
        WITH names AS (
          SELECT kind || suffix AS queue FROM unnest(ARRAY['propagation', 'robots']) AS kind,
            (SELECT queue_suffix FROM processes WHERE is_open UNION SELECT '') AS used (suffix)
          UNION SELECT queue FROM jobs)
        SELECT queue, count(id) FILTER (WHERE {Ready(session)}) AS ready,
          count(id) FILTER (WHERE leased_until > now()) AS running,
          count(id) FILTER (WHERE due > {session.Now}) AS scheduled, count(id) FILTER (WHERE attempts > 0) AS failing
        FROM names LEFT JOIN jobs USING (queue) GROUP BY queue ORDER BY queue
        """,
        row => new WorkQueue
        {
            Name = row.Text("queue"),
            Ready = row.Id("ready"),
            Running = row.Id("running"),
            Scheduled = row.Id("scheduled"),
            Failing = row.Id("failing"),
        });

    private static Sql Ready(Session session) => $"due <= {session.Now} AND leased_until <= now()";

    private static Job Read(Row row) =>
        new(row.Id("process_id"), Enum.Parse<JobKind>(row.Text("kind")), row.Text("node"), row.Get<int>("pass"))
        {
            Id = row.Id("id"),
            Body = row.Text("body"),
            Lane = row.Text("lane"),
            Actor = row.Text("actor"),
            Attempts = row.Get<int>("attempts"),
            Error = row.Text("error"),
        };
}
