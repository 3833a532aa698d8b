namespace Plm.Versioning.Catalog;

/// <summary>All types and revision series.</summary>
internal sealed class TypeCatalog(
    Dictionary<string, (string[] Path, TypeDefinition Own)> types, Dictionary<string, string[]> series)
{
    public Dictionary<string, (string[] Path, TypeDefinition Own)> Definitions { get; } = types;

    /// <summary>The series that are not built in.</summary>
    public Dictionary<string, string[]> Lists { get; } = series;

    public IEnumerable<KnownType> All => Definitions.Keys.Order(StringComparer.Ordinal).Select(name => this[name]);

    public KnownType this[TypePath type] => this[type.Name];

    public KnownType this[string name] => Definitions.TryGetValue(name.Trim().ToLowerInvariant(), out var type)
        ? new KnownType(new(type.Path), [.. type.Path.Reverse().Select(step => Definitions[step].Own)])
        : throw Refuse.Field("the type", $"one of {string.Join(", ", All.Select(known => known.Name))}", name);

    public RevisionSeries Series(string name)
    {
        if (Lists.TryGetValue(name, out var labels))
        {
            return new RevisionSeries(name, labels);
        }

        return RevisionSeries.BuiltIn.FirstOrDefault(one => one.Name == name) ?? throw Refuse.NotFound("series", name);
    }
}
