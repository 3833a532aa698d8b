namespace Plm.Versioning.Editing;

/// <summary>Asks for a new object. The texts are as they were typed, and an empty one asks for the default.</summary>
internal sealed record ObjectOrder
{
    public string Type { get; init; } = "";

    /// <summary>With none, one is drawn from the type's pattern.</summary>
    public string Number { get; init; } = "";

    public string Name { get; init; } = "";

    public string Folder { get; init; } = "";

    public string View { get; init; } = "";

    public string Team { get; init; } = "";

    public IReadOnlyCollection<KeyValuePair<string, string>> Attributes { get; init; } = [];
}
