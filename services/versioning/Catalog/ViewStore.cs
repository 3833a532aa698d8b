namespace Plm.Versioning.Catalog;

internal static class ViewStore
{
    public static Task<ViewTree> LoadAsync(Session session) => QueryAsync(session, $"SELECT * FROM views");

    /// <summary>For a write that puts versions in a view: none is deleted until the transaction ends.</summary>
    public static Task<ViewTree> HoldAsync(Session session) =>
        QueryAsync(session, $"SELECT * FROM views FOR KEY SHARE");

    /// <summary>With the views that have been deleted since an instant, each in the place that it had.</summary>
    public static Task<ViewTree> LoadPastAsync(Session session, DateTimeOffset time) => QueryAsync(session, $"""
        SELECT name, ancestors, until FROM former_views WHERE until > {time}
        UNION ALL SELECT name, ancestors, 'infinity' FROM views ORDER BY until
        """);

    /// <summary>For a write to the tree.</summary>
    public static async Task<ViewTree> LockAsync(Session session)
    {
        await session.LockAsync("views");
        return await LoadAsync(session);
    }

    public static Task SaveAsync(Session session, ViewTree tree) => session.ExecuteAsync($"""
        INSERT INTO views SELECT name, string_to_array(above, chr(10))
        FROM unnest({tree.All.Column(view => view.Text)},
          {tree.All.Column(view => string.Join('\n', tree.Above(view)))}) AS given (name, above)
        ON CONFLICT (name) DO UPDATE SET ancestors = excluded.ancestors
        """);

    /// <summary>A view's key is the name that it was created with.</summary>
    public static async Task<Dictionary<ViewName, string>> KeysAsync(Session session)
    {
        var rows = await session.QueryAsync(
            $"SELECT name, coalesce(key, name) AS key FROM views",
            row => (new ViewName(row.Text("name")), row.Text("key")));
        return rows.ToDictionary();
    }

    /// <summary>For a new view, whose name a renamed one may still have as its key.</summary>
    public static Task EnsureOwnKeyAsync(Session session, ViewName view) => session.ExecuteAsync($"""
        UPDATE views SET key = name || ' ' || gen_random_uuid()
        WHERE name = {view.Text} AND EXISTS (SELECT FROM views other WHERE other.key = {view.Text})
        """);

    /// <summary>Also in the trees of the past, and in deleted versions. It has locked the view's masters.</summary>
    public static Task RenameAsync(Session session, ViewName view, ViewName renamed) => session.ExecuteAsync($"""
        WITH past AS (
          UPDATE former_views SET name = CASE WHEN name = {view.Text} THEN {renamed.Text} ELSE name END,
            ancestors = array_replace(ancestors, {view.Text}, {renamed.Text})
          WHERE {view.Text} = ANY(ancestors || name)),
        present AS (
          UPDATE views SET name = CASE WHEN name = {view.Text} THEN {renamed.Text} ELSE name END,
            key = coalesce(key, name), ancestors = array_replace(ancestors, {view.Text}, {renamed.Text})
          WHERE {view.Text} = ANY(ancestors || name))
        UPDATE versions SET view = {renamed.Text}, etag = etag + 1 WHERE view = {view.Text}
        """);

    /// <summary>Waits for the writes that hold the view, so that their versions are then seen.</summary>
    public static Task LockViewAsync(Session session, ViewName view) =>
        session.ExecuteAsync($"SELECT FROM views WHERE name = {view.Text} FOR UPDATE");

    /// <summary>Keeps the tree as it stood, for questions about the past.</summary>
    public static Task DeleteAsync(Session session, ViewName view) => session.ExecuteAsync($"""
        WITH kept AS (INSERT INTO former_views SELECT name, ancestors, {session.Now} FROM views)
        DELETE FROM views WHERE name = {view.Text}
        """);

    /// <summary>Of rows with one name, the first counts.</summary>
    private static async Task<ViewTree> QueryAsync(Session session, Sql query)
    {
        var rows = await session.QueryAsync(query, row => KeyValuePair.Create(
            new ViewName(row.Text("name")), row.Get<string[]>("ancestors").Column(name => new ViewName(name))));
        return new(rows.DistinctBy(view => NameKey.Of(view.Key.Text)).ToDictionary());
    }
}
