using System.Collections.Concurrent;
using Plm.Platform.Text;
using Plm.Workflow.Templates;

namespace Plm.Workflow.Storage;

internal sealed record StoredTemplate(string Name, int Version, string Yaml);

/// <summary>Every version of every template. A version never changes, so it is read once.</summary>
internal sealed class TemplateStore
{
    private const int Capacity = 1000;

    private readonly ConcurrentDictionary<(string Name, int Version), Template> _read = new();

    public static Task<List<StoredTemplate>> LatestAsync(Session session) => NewestAsync(session, $"NOT deleted");

    /// <summary>That version, or the latest when it is 0.</summary>
    public static async Task<StoredTemplate> FindAsync(Session session, string name, int version = 0) =>
        (await NewestAsync(session, $"name = {name.Trim()} AND (version = {version} OR {version} = 0 AND NOT deleted)"))
            .FirstOrDefault()
            ?? throw Refuse.NotFound("workflow template", version == 0 ? name : $"{name} {version}");

    public static Task AddAsync(Session session, string name, string yaml) => session.ExecuteAsync($"""
        INSERT INTO templates SELECT {name}, coalesce(max(version), 0) + 1, {yaml} FROM templates WHERE name = {name}
        """);

    /// <summary>Its versions stay, for the processes that have run them.</summary>
    public static Task DeleteAsync(Session session, string name) =>
        session.ExecuteAsync($"UPDATE templates SET deleted = true WHERE name = {name}");

    /// <summary>
    /// Stores the shipped templates that have never been here. From then on they are the administrators'.
    /// </summary>
    public static async Task SeedAsync(Session session)
    {
        foreach (var root in YamlFile.AllEmbedded(typeof(Template).Assembly).Select(file => file.Root))
        {
            await session.ExecuteAsync(
                $"INSERT INTO templates VALUES ({root["name"].Text()}, 1, {root.ToYaml()}) ON CONFLICT DO NOTHING");
        }
    }

    public async Task<Template> GetAsync(Session session, string name, int version)
    {
        if (_read.TryGetValue((name, version), out var known))
        {
            return known;
        }

        if (_read.Count > Capacity)
        {
            _read.Clear();
        }

        var template = TemplateReader.Parse((await FindAsync(session, name, version)).Yaml);
        _read[(name, version)] = template;
        return template;
    }

    private static Task<List<StoredTemplate>> NewestAsync(Session session, Sql condition) =>
        session.QueryAsync(
            $"SELECT DISTINCT ON (name) * FROM templates WHERE {condition} ORDER BY name, version DESC",
            row => new StoredTemplate(row.Text("name"), row.Get<int>("version"), row.Text("yaml")));
}
