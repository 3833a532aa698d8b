using System.Text.Json;

namespace Plm.Versioning.Catalog;

internal static class TypeStore
{
    public static Task<TypeCatalog> LoadAsync(Session session) => QueryAsync(session, $"SELECT * FROM types");

    /// <summary>With the types that have been deleted since an instant.</summary>
    public static Task<TypeCatalog> LoadPastAsync(Session session, DateTimeOffset time) => QueryAsync(session, $"""
        SELECT name, path, definition, until FROM former_types WHERE until > {time}
        UNION ALL SELECT name, path, definition, 'infinity' FROM types ORDER BY until
        """);

    /// <summary>For a write that makes objects: the named types stay until the transaction ends.</summary>
    public static async Task<TypeCatalog> HoldAsync(Session session, IEnumerable<string> names)
    {
        var held = names.Select(name => name.Trim().ToLowerInvariant()).Except(["", "part"]).ToArray();
        if (held.Length > 0)
        {
            await session.ExecuteAsync($"SELECT FROM types WHERE name = ANY({held}) FOR KEY SHARE");
        }

        return await LoadAsync(session);
    }

    /// <summary>For a write to the catalog.</summary>
    public static async Task<TypeCatalog> LockAsync(Session session)
    {
        await session.LockAsync("types");
        return await LoadAsync(session);
    }

    public static async Task SaveAsync(Session session, TypeCatalog catalog)
    {
        var types = catalog.Definitions;
        await session.ExecuteAsync($"""
            INSERT INTO types SELECT name, string_to_array(path, '/'), definition::jsonb
            FROM unnest({types.Keys.ToArray()}, {types.Values.Column(type => string.Join('/', type.Path))},
              {types.Values.Column(type => JsonSerializer.Serialize(type.Own))}) AS type (name, path, definition)
            ON CONFLICT (name) DO UPDATE SET definition = excluded.definition
            """);
        await session.ExecuteAsync($"""
            INSERT INTO series SELECT name, string_to_array(labels, ' ')
            FROM unnest({catalog.Lists.Keys.ToArray()},
              {catalog.Lists.Values.Column(labels => string.Join(' ', labels))}) AS list (name, labels)
            ON CONFLICT (name) DO UPDATE SET labels = excluded.labels
            """);
    }

    /// <summary>Waits for the writes that hold the type, so that their objects are then seen.</summary>
    public static Task LockForDeletionAsync(Session session, KnownType type) =>
        session.ExecuteAsync($"SELECT FROM types WHERE name = {type.Name} FOR UPDATE");

    /// <summary>Its definition is kept, and so is the path of its deleted objects, for the past.</summary>
    public static async Task DeleteAsync(Session session, KnownType type)
    {
        await session.ExecuteAsync($"""
            UPDATE masters SET former_type_path = coalesce(former_type_path, t.path),
              type = t.path[cardinality(t.path) - 1]
            FROM types t WHERE t.name = {type.Name} AND masters.type = t.name
            """);
        await session.ExecuteAsync($"""
            WITH gone AS (DELETE FROM types WHERE name = {type.Name} RETURNING *)
            INSERT INTO former_types SELECT name, path, definition, {session.Now} FROM gone
            """);
    }

    /// <summary>Of rows with one name, the first counts.</summary>
    private static async Task<TypeCatalog> QueryAsync(Session session, Sql query)
    {
        var types = await session.QueryAsync(
            query, row => (Name: row.Text("name"), Type: (row.Get<string[]>("path"), DefinitionOf(row))));
        var series = await session.QueryAsync(
            $"SELECT * FROM series", row => (row.Text("name"), row.Get<string[]>("labels")));
        return new(types.DistinctBy(type => type.Name).ToDictionary(), series.ToDictionary());
    }

    private static TypeDefinition DefinitionOf(Row row) =>
        JsonSerializer.Deserialize<TypeDefinition>(row.Text("definition"))!;
}
