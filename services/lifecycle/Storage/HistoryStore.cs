using Plm.Lifecycle.V1;
using Plm.Versioning.V1;

namespace Plm.Lifecycle.Storage;

/// <summary>What has happened to each version's life cycle.</summary>
internal static class HistoryStore
{
    /// <summary>Returns how many entries are new.</summary>
    public static Task<int> AddAsync(
        Session session, Event logged, CommitOrigin origin, List<Subject> subjects) => session.ExecuteAsync($"""
        INSERT INTO history
          (version_id, iteration, state, phase, at_gate, template, event_position, actor, time, cause, comment)
        SELECT *, {logged.Position}, {logged.Actor}, {logged.Time.ToDateTimeOffset()},
          {(origin.Cause.Length > 0 ? origin.Cause : logged.Name)}, {origin.Comment}
        FROM unnest({subjects.Column(s => s.Id)}, {subjects.Column(s => s.Iteration)}, {subjects.Column(s => s.State)},
          {subjects.Column(s => s.Phase)}, {subjects.Column(s => s.Lifecycle.AtGate)},
          {subjects.Column(s => s.Lifecycle.TemplateKey)})
        ON CONFLICT DO NOTHING
        """);

    /// <summary>The entries of retired iterations are hidden and not erased, as the iterations are.</summary>
    public static Task RollBackAsync(Session session, List<Subject> subjects) => session.ExecuteAsync($"""
        UPDATE history SET rolled_back = true
        FROM unnest({subjects.Column(s => s.Id)}, {subjects.Column(s => s.Iteration)}) AS kept (id, iteration)
        WHERE version_id = kept.id AND history.iteration > kept.iteration
        """);

    /// <summary>
    /// Takes the versions' promotions too. Signatures stay, since what was signed can always be asked for. So does
    /// what tells a lead's comments from the others in its members' histories.
    /// </summary>
    public static Task DeleteAsync(Session session, List<Subject> subjects) => session.ExecuteAsync($"""
        WITH gone AS (SELECT unnest({subjects.Column(subject => subject.Id)}) AS id),
          asked AS (DELETE FROM promotions USING gone WHERE request_id = id),
          moves AS (
            INSERT INTO deleted_lead_times SELECT version_id, time FROM history JOIN gone ON version_id = id
            WHERE comment <> ''),
          gates AS (DELETE FROM held_gates USING gone WHERE lead_id = id)
        DELETE FROM history USING gone WHERE version_id = id
        """);

    /// <summary>A phase's signatures are shown on its first entry.</summary>
    public static async Task<List<HistoryEntry>> ReadAsync(Session session, long versionId, bool includeRolledBack)
    {
        var signatures = (await SignatureStore.OnAsync(session, versionId))
            .ToLookup(one => one.Phase, one => one.Signature);
        var rows = await session.QueryAsync(
            $"""
            SELECT * FROM history WHERE version_id = {versionId} AND ({includeRolledBack} OR NOT rolled_back)
            ORDER BY event_position
            """,
            row => (Phase: row.Text("phase"), Entry: EntryOf(row)));
        foreach (var (phase, entry) in rows.DistinctBy(row => row.Phase))
        {
            entry.Signatures.Add(signatures[phase]);
        }

        return rows.ConvertAll(row => row.Entry);
    }

    public static Task<List<Google.Protobuf.WellKnownTypes.Timestamp?>> TimesAsync(Session session, long[] ids) =>
        session.QueryAsync(
            $"""
            SELECT time FROM history WHERE version_id = ANY({ids})
            UNION SELECT time FROM deleted_lead_times WHERE lead_id = ANY({ids})
            """,
            row => row.Time("time"));

    /// <summary>The state in which each history ends, for a page of the versions with ids above one.</summary>
    public static Task<Dictionary<long, string>> LastStatesAfterAsync(Session session, long versionId) =>
        LastStatesAsync(session, $"version_id > {versionId}");

    public static Task<Dictionary<long, string>> LastStatesOfAsync(Session session, long[] versionIds) =>
        LastStatesAsync(session, $"version_id = ANY({versionIds})");

    /// <summary>The state that each version had before the one that it is in.</summary>
    public static Task<Dictionary<long, string>> StatesLeftAsync(Session session, List<ObjectVersion> versions) =>
        LastStatesAsync(session, $"""
            version_id = ANY({versions.Column(v => v.Id)})
            AND (version_id, state) NOT IN (
              SELECT * FROM unnest({versions.Column(v => v.Id)}, {versions.Column(v => v.State)}))
            """);

    private static async Task<Dictionary<long, string>> LastStatesAsync(Session session, Sql condition)
    {
        var rows = await session.QueryAsync(
            $"""
            SELECT DISTINCT ON (version_id) version_id, state FROM history WHERE {condition} AND NOT rolled_back
            ORDER BY version_id, event_position DESC LIMIT 10000
            """,
            row => (row.Id("version_id"), row.Text("state")));
        return rows.ToDictionary();
    }

    private static HistoryEntry EntryOf(Row row) => new()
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
    };
}
