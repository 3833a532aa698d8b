using System.Text.Json;
using Plm.Versioning.Objects;
using Plm.Versioning.V1;

namespace Plm.Versioning.Types;

/// <summary>What a type says for itself. What is empty is inherited.</summary>
internal sealed record TypeDefinition
{
    public string Numbering { get; init; } = "";

    public string Series { get; init; } = "";

    /// <summary>The series that takes over when a version is revised from a state.</summary>
    public Dictionary<string, string> SeriesAfter { get; init; } = [];

    public List<AttributeType> Attributes { get; init; } = [];
}

/// <summary>A type with all that it inherits. Its lineage runs from itself up to the top.</summary>
internal sealed class KnownType(string[] path, List<TypeDefinition> lineage)
{
    public string[] Path { get; } = path;

    public string Name => Path[^1];

    /// <summary>Rules may name an abstract type, but no object has one.</summary>
    public bool IsAbstract => Name is "folder" or "baseline" or "sandbox" or "change-item";

    public string Numbering => Nearest(definition => definition.Numbering) ?? "";

    public string Series => Nearest(definition => definition.Series) ?? RevisionSeries.Default;

    public IEnumerable<AttributeType> Attributes => Enumerable.Reverse(lineage).SelectMany(one => one.Attributes);

    public string? SeriesAfter(string state) =>
        Nearest(definition => definition.SeriesAfter.GetValueOrDefault(state, ""));

    /// <summary>Sets some attributes, and clears those whose value is empty.</summary>
    public AttributeSet Amend(IDictionary<string, string> current, IDictionary<string, string> changes)
    {
        var values = new Dictionary<string, string>(current);
        foreach (var (given, value) in changes)
        {
            // One that is no longer defined can still be cleared.
            var name = given.Trim().ToLowerInvariant();
            var defined = Attributes.FirstOrDefault(attribute => attribute.Name == name);
            values[name] = value.Trim().Length == 0 && (defined is not null || values.ContainsKey(name))
                ? ""
                : defined?.Parse(value) ?? throw Refuse.Field(
                    $"an attribute of a {Name}",
                    $"one of {string.Join(", ", Attributes.Select(a => a.Name).DefaultIfEmpty("(none)"))}",
                    given);
        }

        return AttributeSet.Of(values);
    }

    public void RequireComplete(ObjectVersion version)
    {
        if (Attributes.FirstOrDefault(one => one.Required && !version.Attributes.ContainsKey(one.Name)) is { } lacking)
        {
            throw Refuse.Invalid($"{version.Number} needs the attribute {lacking.Name}.");
        }
    }

    public ObjectType ToMessage() => new()
    {
        Name = Name,
        Path = { Path },
        Attributes = { Attributes.Select(attribute => attribute.ToMessage()) },
        Numbering = Numbering,
        Series = Series,
    };

    private string? Nearest(Func<TypeDefinition, string> part) =>
        lineage.Select(part).FirstOrDefault(text => text.Length > 0);
}

/// <summary>All types and revision series.</summary>
internal sealed class TypeCatalog(
    Dictionary<string, (string[] Path, TypeDefinition Own)> types, Dictionary<string, string[]> series)
{
    public Dictionary<string, (string[] Path, TypeDefinition Own)> Definitions { get; } = types;

    /// <summary>The series that are not built in.</summary>
    public Dictionary<string, string[]> Lists { get; } = series;

    public IEnumerable<KnownType> All => Definitions.Keys.Order(StringComparer.Ordinal).Select(name => this[name]);

    public KnownType this[string name] => Definitions.TryGetValue(name.Trim().ToLowerInvariant(), out var type)
        ? new KnownType(type.Path, [.. type.Path.Reverse().Select(step => Definitions[step].Own)])
        : throw Refuse.Field("the type", $"one of {string.Join(", ", All.Select(known => known.Name))}", name);

    public static async Task<TypeCatalog> LoadAsync(Session session)
    {
        var types = await session.QueryAsync($"SELECT * FROM types", row =>
            (row.Text("name"), (row.Get<string[]>("path"), JsonSerializer.Deserialize<TypeDefinition>(
                row.Text("definition"))!)));
        var series = await session.QueryAsync(
            $"SELECT * FROM series", row => (row.Text("name"), row.Get<string[]>("labels")));
        return new(types.ToDictionary(), series.ToDictionary());
    }

    public RevisionSeries Series(string name) => Lists.TryGetValue(name, out var labels)
        ? new RevisionSeries(name, labels)
        : RevisionSeries.BuiltIn.FirstOrDefault(one => one.Name == name) ?? throw Refuse.NotFound("series", name);

    public async Task SaveAsync(Session session)
    {
        await session.ExecuteAsync($"""
            INSERT INTO types SELECT name, string_to_array(path, '/'), definition::jsonb
            FROM unnest({Definitions.Keys.ToArray()}, {Definitions.Values.Column(type => string.Join('/', type.Path))},
              {Definitions.Values.Column(type => JsonSerializer.Serialize(type.Own))}) AS type (name, path, definition)
            ON CONFLICT (name) DO UPDATE SET definition = excluded.definition
            """);
        await session.ExecuteAsync($"""
            INSERT INTO series SELECT name, string_to_array(labels, ' ')
            FROM unnest({Lists.Keys.ToArray()}, {Lists.Values.Column(labels => string.Join(' ', labels))})
              AS list (name, labels)
            ON CONFLICT (name) DO UPDATE SET labels = excluded.labels
            """);
    }
}
