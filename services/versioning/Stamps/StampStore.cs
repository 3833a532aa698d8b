using Google.Protobuf;
using Plm.Versioning.V1;

namespace Plm.Versioning.Stamps;

internal static class StampStore
{
    public static async Task SetLifecyclesAsync(Session session, List<StampChange> changes)
    {
        var ids = changes.Column(change => change.VersionId);
        await session.ExecuteAsync($"""
            UPDATE versions SET state = stamp.state, phase = stamp.phase, template = stamp.template,
              lifecycle = stamp.body
            FROM unnest({ids}, {changes.Column(c => c.Lifecycle.State)}, {changes.Column(c => c.Lifecycle.Phase)},
              {changes.Column(c => c.Lifecycle.ToByteArray())},
              {changes.Column(c => c.Lifecycle.TemplateKey)})
              AS stamp (id, state, phase, body, template)
            WHERE versions.id = stamp.id
            """);
        await RecordHistoryAsync(session, ids);
    }

    public static Task RecordHistoryAsync(Session session, long[] versionIds) => session.ExecuteAsync($"""
        INSERT INTO lifecycle_history (version_id, iteration_id, since, lifecycle)
        SELECT id, iteration_id, {session.Now}, lifecycle FROM versions WHERE id = ANY({versionIds})
        """);

    public static Task<List<EffectivityPeriod>> EffectivityHistoryAsync(Session session, long versionId) =>
        session.QueryAsync(
        $"SELECT * FROM effectivities WHERE version_id = {versionId} ORDER BY since",
        row => new EffectivityPeriod
        {
            Stamp = row.Message("stamp", EffectivityStamp.Parser),
            StartTime = row.Time("since"),
            EndTime = row.Time("until"),
        });

    public static async Task SetEffectivitiesAsync(Session session, List<StampChange> changes)
    {
        // The context's number is left out: it can change, and not every reader may see it.
        var rows = changes
            .SelectMany(
                c => c.Effectivities, (c, stamp) => (c.VersionId, Stamp: new EffectivityStamp(stamp) { Context = "" }))
            .ToList();
        Sql scopes = $"""
            {rows.Column(r => r.VersionId)}, {rows.Column(r => (int)r.Stamp.Kind)},
              {rows.Column(r => r.Stamp.ContextId)}
            """;
        await session.ExecuteAsync($"""
            UPDATE effectivities SET until = {session.Now}
            WHERE until IS NULL AND (version_id, kind, context_id) IN (SELECT * FROM unnest({scopes}))
            """);
        await session.ExecuteAsync($"""
            INSERT INTO effectivities (version_id, kind, context_id, stamp, since)
            SELECT *, {session.Now} FROM unnest({scopes}, {rows.Column(r => r.Stamp.ToByteArray())})
            """);
    }

    /// <summary>The stamp that each version last had while an iteration was its latest, by version id.</summary>
    public static async Task<Dictionary<long, LifecycleStamp>> AtIterationsAsync(
        Session session, List<ObjectVersion> iterations) => (await session.QueryAsync(
        $"""
        SELECT DISTINCT ON (version_id) version_id, lifecycle FROM lifecycle_history history
        JOIN unnest({iterations.Column(i => i.Id)}, {iterations.Column(i => i.IterationId)}) AS asked (id, iteration_id)
          ON version_id = asked.id AND history.iteration_id <= asked.iteration_id
        ORDER BY version_id, history.id DESC
        """,
        row => (row.Id("version_id"), row.Message("lifecycle", LifecycleStamp.Parser)))).ToDictionary();
}
