namespace Plm.Versioning.Storage;

/// <summary>What keeps a view or a type from being deleted. Each answer names one version, or is null.</summary>
internal static class CatalogUseStore
{
    public static Task<string?> InViewAsync(Session session, ViewName view) =>
        FirstAsync(session, $"v.view = {view.Text}");

    public static Task<string?> OfTypeAsync(Session session, string type) => FirstAsync(session, $"m.type = {type}");

    /// <summary>A sandbox's copy that has been checked in is only history.</summary>
    private static Task<string?> FirstAsync(Session session, Sql condition) => session.ScalarAsync<string>($"""
        SELECT m.number || ' ' || v.revision || coalesce(' in the sandbox ' || nullif(m.sandbox, ''), '')
        FROM versions v JOIN masters m ON m.id = v.master_id
        WHERE v.delete_time IS NULL AND v.end_time IS NULL AND {condition} LIMIT 1
        """);
}
