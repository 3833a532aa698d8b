using System.Collections.Concurrent;
using System.Text.Json;
using Plm.Lifecycle.Model;
using Plm.Platform.Events;

namespace Plm.Lifecycle.Storage;

internal sealed class CatalogStore(Database database)
{
    /// <summary>
    /// Only what has been committed, since the number of a version that was rolled back is used again.
    /// </summary>
    private readonly ConcurrentDictionary<string, Template> _parsed = new();

    public Task<Catalog> LoadAsync(Call call) => database.ReadAsync(call, LoadAsync);

    public async Task<Catalog> LoadAsync(Session session)
    {
        var settings = JsonSerializer.Deserialize<Settings>(
            (await session.ScalarAsync<string>($"SELECT body FROM settings"))!)!;
        var unread = await session.QueryAsync(
            $"SELECT * FROM templates WHERE name || '/' || version <> ALL({_parsed.Keys.ToArray()})",
            row => TemplateReader.Parse(row.Text("yaml"), row.Get<int>("version")));
        foreach (var template in unread)
        {
            _parsed[template.Key] = template;
        }

        return new(settings, new(_parsed));
    }

    /// <summary>Changes the catalog, one writer at a time, and logs and returns the differences.</summary>
    /// <param name="session">The session.</param>
    /// <param name="edit">Makes the change.</param>
    /// <param name="containers">With these, the edit and its differences have containers by name.</param>
    public async Task<List<Alteration>> EditAsync(
        Session session, Func<Catalog, Task> edit, Containers? containers = null)
    {
        await session.LockAsync("catalog");
        var catalog = await LoadAsync(session);
        containers ??= new([]);
        catalog.Settings.MapContainers(containers.NameOf);
        var before = catalog.Settings.Facts();
        var known = catalog.Templates.Keys.ToHashSet();
        await edit(catalog);
        var changes = Alteration.Between(before, catalog.Settings.Facts());
        catalog.Settings.MapContainers(containers.KeyOf);
        var added = catalog.Templates.Values.ExceptBy(known, template => template.Key).ToList();
        await session.ExecuteAsync(
            $"""
            INSERT INTO templates SELECT * FROM unnest({added.Column(t => t.Name)}, {added.Column(t => t.Version)},
            {added.Column(t => t.Yaml)})
            """);
        await session.ExecuteAsync($"UPDATE settings SET body = {JsonSerializer.Serialize(catalog.Settings)}::json");
        await session.LogAsync(changes);
        return changes;
    }
}
