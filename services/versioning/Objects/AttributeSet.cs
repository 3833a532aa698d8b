using System.Text.Json;

namespace Plm.Versioning.Objects;

/// <summary>Named values as JSON with sorted keys, so that they compare without being parsed. None is empty.</summary>
internal readonly record struct AttributeSet(string Json)
{
    public static AttributeSet None { get; } = new("{}");

    public static AttributeSet Of(IEnumerable<KeyValuePair<string, string>> values) => new(JsonSerializer.Serialize(
        values.Where(pair => pair.Value.Length > 0).OrderBy(pair => pair.Key, StringComparer.Ordinal).ToDictionary()));

    public Dictionary<string, string> ToDictionary() =>
        this == None ? [] : JsonSerializer.Deserialize<Dictionary<string, string>>(Json)!;
}
