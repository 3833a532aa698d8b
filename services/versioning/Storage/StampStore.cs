namespace Plm.Versioning.Storage;

/// <summary>What other services have decided about versions. Earlier stamps are kept, for the past.</summary>
internal static class StampStore
{
    public static async Task SetLifecyclesAsync(Session session, List<(VersionId Id, LifecycleFacts Stamp)> changes)
    {
        var ids = changes.Column(change => change.Id.Value);
        await session.ExecuteAsync($"""
            UPDATE versions
            SET state = stamp.state, phase = stamp.phase, template = stamp.template, lifecycle = stamp.body
            FROM unnest({ids}, {LifecycleColumns(changes.ConvertAll(change => change.Stamp))})
              AS stamp (id, state, phase, template, body)
            WHERE versions.id = stamp.id
            """);
        await RecordHistoryAsync(session, ids);
    }

    /// <summary>Four arrays: the states, phases, templates and whole stamps.</summary>
    public static Sql LifecycleColumns(List<LifecycleFacts> stamps) => $"""
        {stamps.Column(s => s.State.Text)}, {stamps.Column(s => s.Phase)}, {stamps.Column(s => s.Template)},
        {stamps.Column(s => s.Encoded)}
        """;

    public static Task RecordHistoryAsync(Session session, long[] versionIds) => session.ExecuteAsync($"""
        INSERT INTO lifecycle_history (version_id, iteration_id, since, lifecycle)
        SELECT id, iteration_id, {session.Now}, lifecycle FROM versions WHERE id = ANY({versionIds})
        """);

    public static async Task<Dictionary<VersionId, LifecycleFacts>> PresentLifecyclesAsync(
        Session session, IEnumerable<VersionSummary> versions) => await LifecyclesAsync(
        session, $"SELECT id AS version_id, lifecycle FROM versions WHERE id = ANY({versions.VersionIds()})");

    /// <summary>The stamp that each version last had while an iteration was its latest.</summary>
    public static async Task<Dictionary<VersionId, LifecycleFacts>> LifecyclesAtAsync(
        Session session, List<Version> iterations) => await LifecyclesAsync(session, $"""
        SELECT DISTINCT ON (version_id) version_id, lifecycle FROM lifecycle_history history
        JOIN unnest({iterations.VersionIds()}, {iterations.IterationIds()}) AS asked (id, iteration_id)
          ON version_id = asked.id AND history.iteration_id <= asked.iteration_id
        ORDER BY version_id, history.id DESC
        """);

    public static async Task<bool> IsStateInUseAsync(Session session, StateName state) =>
        await session.ScalarAsync<bool>($"SELECT true FROM versions WHERE state = {state.Text} LIMIT 1");

    public static Task<List<string>> TemplatesInUseAsync(Session session) => session.QueryAsync(
        $"SELECT DISTINCT template FROM versions WHERE delete_time IS NULL AND end_time IS NULL",
        row => row.Text("template"));

    /// <summary>Indicators only describe a version, so setting them leaves its etag alone.</summary>
    public static Task SetIndicatorsAsync(Session session, List<(VersionId Id, IEnumerable<string> Names)> changes) =>
        session.ExecuteAsync($"""
            UPDATE versions SET indicators = string_to_array(new.names, ' ')
            FROM unnest({changes.Column(c => c.Id.Value)}, {changes.Column(c => string.Join(' ', c.Names))})
              AS new (id, names)
            WHERE versions.id = new.id
            """);

    public static Task<List<MasterId>> MastersWithIndicatorsAsync(Session session) => session.QueryAsync(
        $"SELECT DISTINCT master_id FROM versions WHERE indicators <> ARRAY[]::text[]",
        row => row.MasterId("master_id"));

    private static async Task<Dictionary<VersionId, LifecycleFacts>> LifecyclesAsync(Session session, Sql query)
    {
        var stamps = new StampDecoder();
        var rows = await session.QueryAsync(
            query, row => (row.VersionId("version_id"), stamps.Lifecycle(row.Get<byte[]>("lifecycle"))));
        return rows.ToDictionary();
    }
}
