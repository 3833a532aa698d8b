using System.Collections.Concurrent;
using System.Text.Json;
using Plm.Platform.Events;
using Plm.Platform.Text;
using Plm.Versioning.V1;

namespace Plm.Lifecycle.Templates;

internal sealed class CatalogStore(Database database, Peers peers)
{
    /// <summary>
    /// Only what has been committed, since the number of a version that was rolled back is used again.
    /// </summary>
    private readonly ConcurrentDictionary<string, Template> _read = new();

    public Task<Catalog> LoadAsync(Call call) => database.ReadAsync(call, LoadAsync);

    public async Task<Catalog> LoadAsync(Session session)
    {
        var settings = JsonSerializer.Deserialize<Settings>(
            (await session.ScalarAsync<string>($"SELECT body FROM settings"))!)!;
        var unread = await session.QueryAsync(
            $"SELECT * FROM templates WHERE name || '/' || version <> ALL({_read.Keys.ToArray()})",
            row => TemplateReader.Parse(row.Text("yaml"), row.Get<int>("version")));
        unread.ForEach(template => _read[template.Key] = template);
        return new(settings, new(_read));
    }

    /// <summary>Changes the catalog, one writer at a time, and logs and returns the differences.</summary>
    public async Task<List<Alteration>> EditAsync(Session session, Func<Catalog, Task> edit)
    {
        await session.LockAsync("catalog");
        var catalog = await LoadAsync(session);
        var (before, known) = (catalog.Settings.Facts(), catalog.Templates.Keys.ToHashSet());
        await edit(catalog);
        var added = catalog.Templates.Values.ExceptBy(known, template => template.Key).ToList();
        await session.ExecuteAsync(
            $"""
            INSERT INTO templates SELECT * FROM unnest({added.Column(t => t.Name)}, {added.Column(t => t.Version)},
            {added.Column(t => t.Yaml)})
            """);
        await session.ExecuteAsync($"UPDATE settings SET body = {JsonSerializer.Serialize(catalog.Settings)}::json");
        var changes = Alteration.Between(before, catalog.Settings.Facts());
        await session.LogAsync(changes);
        return changes;
    }

    /// <summary>Adds a definition as the next version, or as the next working copy, and returns its number.</summary>
    public static int Add(Catalog catalog, Template template, bool workingCopy)
    {
        var used = catalog.Templates.Values.Where(other => other.Name == template.Name).Select(other => other.Version)
            .Append(0);
        var added = template with { Version = workingCopy ? used.Min() - 1 : used.Max() + 1 };
        catalog.Templates[added.Key] = added;
        return added.Version;
    }

    /// <summary>Stores the shipped templates that have never been here, each with its rules.</summary>
    public Task SeedAsync(Session session) => EditAsync(session, catalog =>
    {
        var shipped = YamlFile.AllEmbedded(typeof(Template).Assembly).Single().Root;
        var fresh = shipped["lifecycles"].Items().Select(item => new TemplateReader(item).Read(1))
            .Where(one => !catalog.Templates.ContainsKey(one.Key)).ToList();
        fresh.ForEach(
            template => catalog.Settings.Masters[template.Name] = new(Add(catalog, template, workingCopy: false)));
        catalog.Settings.Rules.AddRange(
            shipped["lifecycle_rules"].Items().Select(LifecycleFile.ReadRule)
                .Where(rule => fresh.Exists(template => template.Name == rule.Lifecycle)));
        return Task.CompletedTask;
    });

    /// <summary>The keys of the definitions that objects are in now.</summary>
    public async Task<IList<string>> InUseAsync(Call call) =>
        (await new StampService.StampServiceClient(peers.AsSystem(call)).ListStampedTemplatesAsync(new())).Templates;

    /// <summary>
    /// Refuses to change a working copy that objects are in. They are taken for tests, and must be cleared away.
    /// </summary>
    public async Task RequireNoTestObjectsAsync(Call call, Catalog catalog, string name)
    {
        if ((await InUseAsync(call)).Contains(catalog.Of(name, catalog.MasterOf(name).WorkingVersion).Key))
        {
            throw new RefusalException(
                ErrorReason.InUse,
                $"Test objects use the working copy of {name}.")
            { Remedy = "Delete or reassign them first." };
        }
    }
}
