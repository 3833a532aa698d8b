namespace Plm.Access.Model;

/// <summary>The types and states that exist. A deny with a misspelt one would silently protect nothing.</summary>
internal sealed class Vocabulary(IReadOnlyDictionary<string, string[]> typePaths, IReadOnlyList<string> states)
{
    /// <summary>The same with the types and states that a configuration file adds.</summary>
    public Vocabulary With(IReadOnlyDictionary<string, string[]> addedTypePaths, IEnumerable<string> addedStates) =>
        new(typePaths.UnionBy(addedTypePaths, type => type.Key).ToDictionary(), [.. states.Union(addedStates)]);

    public string Type(string text) => Among("the type", text, typePaths.Keys);

    public string State(string text) => Among("the state", text, states);

    public string[] PathOf(string type) => typePaths.GetValueOrDefault(type) ?? [];

    private static string Among(string field, string text, IEnumerable<string> known)
    {
        var key = text.Trim().ToLowerInvariant();
        return key.Length == 0 || known.Contains(key)
            ? key
            : throw Refuse.Field(field, $"one of {string.Join(", ", known)}", text);
    }
}
