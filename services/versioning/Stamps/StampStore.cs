using Google.Protobuf;
using Plm.Versioning.V1;

namespace Plm.Versioning.Stamps;

internal static class StampStore
{
    public static async Task SetLifecyclesAsync(Session session, List<StampChange> changes)
    {
        var ids = changes.Column(change => change.VersionId);
        await session.ExecuteAsync($"""
            UPDATE versions SET state = stamp.state, phase = stamp.phase, lifecycle = stamp.body
            FROM unnest({ids}, {changes.Column(c => c.Lifecycle.State)}, {changes.Column(c => c.Lifecycle.Phase)},
              {changes.Column(c => c.Lifecycle.ToByteArray())})
              AS stamp (id, state, phase, body)
            WHERE versions.id = stamp.id
            """);
        await RecordHistoryAsync(session, ids);
    }

    public static Task RecordHistoryAsync(Session session, long[] versionIds) => session.ExecuteAsync($"""
        INSERT INTO lifecycle_history (version_id, since, lifecycle)
        SELECT id, {session.Now}, lifecycle FROM versions WHERE id = ANY({versionIds})
        """);

    public static Task<List<EffectivityPeriod>> EffectivityHistoryAsync(Session session, long versionId) =>
        session.QueryAsync(
        $"SELECT * FROM effectivities WHERE version_id = {versionId} ORDER BY since",
        row => new EffectivityPeriod
        {
            Stamp = row.Message("stamp", EffectivityStamp.Parser),
            SinceTime = row.Time("since"),
            UntilTime = row.Time("until"),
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
}
