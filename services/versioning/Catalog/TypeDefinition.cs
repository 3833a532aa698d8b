namespace Plm.Versioning.Catalog;

/// <summary>What a type says for itself. What is empty is inherited. The types table holds it as JSON.</summary>
internal sealed record TypeDefinition
{
    public string Numbering { get; init; } = "";

    public string Series { get; init; } = "";

    /// <summary>The series that takes over when a version is revised from a state.</summary>
    public Dictionary<string, string> SeriesAfter { get; init; } = [];

    public List<AttributeType> Attributes { get; init; } = [];
}
