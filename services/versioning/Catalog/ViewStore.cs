namespace Plm.Versioning.Catalog;

internal static class ViewStore
{
    public static async Task<ViewTree> LoadAsync(Session session)
    {
        var rows = await session.QueryAsync(
            $"SELECT * FROM views",
            row => (new ViewName(row.Text("name")), row.Get<string[]>("ancestors").Column(name => new ViewName(name))));
        return new(rows.ToDictionary());
    }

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
}
