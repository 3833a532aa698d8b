using System.Text.Json;

namespace Plm.Versioning.Catalog;

internal static class TypeStore
{
    public static async Task<TypeCatalog> LoadAsync(Session session)
    {
        var types = await session.QueryAsync(
            $"SELECT * FROM types", row => (row.Text("name"), (row.Get<string[]>("path"), DefinitionOf(row))));
        var series = await session.QueryAsync(
            $"SELECT * FROM series", row => (row.Text("name"), row.Get<string[]>("labels")));
        return new(types.ToDictionary(), series.ToDictionary());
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

    private static TypeDefinition DefinitionOf(Row row) =>
        JsonSerializer.Deserialize<TypeDefinition>(row.Text("definition"))!;
}
