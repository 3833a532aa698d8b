using Plm.Lifecycle.Signatures;
using Plm.Lifecycle.V1;
using Plm.Versioning.V1;

namespace Plm.Lifecycle.Phases;

/// <summary>What has happened to each version's life cycle.</summary>
internal static class History
{
    public static Task AddAsync(
        Session session, Event logged, CommitOrigin origin, List<Subject> subjects) => session.ExecuteAsync($"""
        INSERT INTO history
          (version_id, iteration, state, phase, at_gate, template, event_position, actor, time, cause, comment)
        SELECT *, {logged.Position}, {logged.Actor}, {logged.Time.ToDateTimeOffset()},
          {(origin.Cause.Length > 0 ? origin.Cause : logged.Name)}, {origin.Comment}
        FROM unnest({subjects.Column(s => s.Id)}, {subjects.Column(s => s.Iteration)}, {subjects.Column(s => s.State)},
          {subjects.Column(s => s.Phase)}, {subjects.Column(s => s.Lifecycle.AtGate)},
          {subjects.Column(s => s.Lifecycle.TemplateKey)})
        """);

    /// <summary>The entries of retired iterations are hidden and not erased, as the iterations are.</summary>
    public static Task RollBackAsync(Session session, List<Subject> subjects) => session.ExecuteAsync($"""
        UPDATE history SET rolled_back = true
        FROM unnest({subjects.Column(s => s.Id)}, {subjects.Column(s => s.Iteration)}) AS kept (id, iteration)
        WHERE version_id = kept.id AND history.iteration > kept.iteration
        """);

    /// <summary>Signatures stay, since what was signed can always be asked for.</summary>
    public static Task DeleteAsync(Session session, List<Subject> subjects) => session.ExecuteAsync($"""
        WITH gone AS (SELECT unnest({subjects.Column(subject => subject.Id)}) AS id),
          asked AS (DELETE FROM promotions USING gone WHERE request_id = id),
          held AS (DELETE FROM holdings USING gone WHERE lead_id = id)
        DELETE FROM history USING gone WHERE version_id = id
        """);

    public static async Task<List<HistoryEntry>> ReadAsync(Session session, long versionId, bool includeRolledBack)
    {
        var signatures = (await SignatureStore.OnAsync(session, versionId))
            .ToLookup(one => one.Phase, one => one.Signature);
        var shown = new HashSet<string>();
        return await session.QueryAsync(
            $"""
            SELECT * FROM history WHERE version_id = {versionId} AND ({includeRolledBack} OR NOT rolled_back) ORDER BY
            event_position
            """,
            row => new HistoryEntry
            {
                State = row.Text("state"),
                AtGate = row.Flag("at_gate"),
                Template = row.Text("template"),
                Iteration = row.Get<int>("iteration"),
                Actor = row.Text("actor"),
                Time = row.Time("time"),
                Cause = row.Text("cause"),
                Comment = row.Text("comment"),
                RolledBack = row.Flag("rolled_back"),
                Signatures = { shown.Add(row.Text("phase")) ? signatures[row.Text("phase")] : [] },
            });
    }
}
