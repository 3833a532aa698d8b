namespace Plm.Versioning.Storage;

/// <summary>What uses a view or a type. An answer in words names one version, or is null.</summary>
internal static class CatalogUseStore
{
    public static Task<string?> InViewAsync(Session session, ViewName view) =>
        FirstAsync(session, $"v.view = {view.Text}");

    /// <summary>Those of deleted versions too.</summary>
    public static Task<List<MasterId>> MastersInViewAsync(Session session, ViewName view) => session.QueryAsync(
        $"SELECT DISTINCT master_id FROM versions WHERE view = {view.Text}", row => row.MasterId("master_id"));

    public static Task<string?> OfTypeAsync(Session session, string type) => FirstAsync(session, $"m.type = {type}");

    /// <summary>A sandbox's copy that has been checked in is only history.</summary>
    private static Task<string?> FirstAsync(Session session, Sql condition) => session.ScalarAsync<string>($"""
        SELECT m.number || ' ' || v.revision || coalesce(' in the sandbox ' || nullif(m.sandbox, ''), '')
        FROM versions v JOIN masters m ON m.id = v.master_id
        WHERE v.delete_time IS NULL AND v.end_time IS NULL AND {condition} LIMIT 1
        """);
}
