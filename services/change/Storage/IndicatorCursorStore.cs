namespace Plm.Change.Storage;

/// <summary>How far each log has been read for the further events that indicators name.</summary>
internal static class IndicatorCursorStore
{
    public static Task<List<string>> SourcesAsync(Session session) =>
        session.QueryAsync($"SELECT source FROM indicator_cursors ORDER BY source", row => row.Text("source"));

    /// <summary>Holds it until the transaction ends. Null while another replica does, or when it is gone.</summary>
    public static Task<long?> TakeAsync(Session session, string source) => session.ScalarAsync<long?>(
        $"SELECT position FROM indicator_cursors WHERE source = {source} FOR UPDATE SKIP LOCKED");

    public static Task MoveAsync(Session session, string source, long position) => session.ExecuteAsync($"""
        INSERT INTO indicator_cursors VALUES ({source}, {position})
        ON CONFLICT (source) DO UPDATE SET position = excluded.position
        """);

    public static Task KeepOnlyAsync(Session session, string[] sources) =>
        session.ExecuteAsync($"DELETE FROM indicator_cursors WHERE source <> ALL({sources})");
}
