using System.Text.Json;

namespace Plm.Versioning.Model;

/// <summary>Named values as JSON with sorted keys, so that they compare without being parsed. None is empty.</summary>
internal readonly record struct AttributeSet(string Json)
{
    public static AttributeSet None { get; } = new("{}");

    public static AttributeSet Of(IEnumerable<KeyValuePair<string, string>> values)
    {
        var sorted = values.Where(pair => pair.Value.Length > 0).OrderBy(pair => pair.Key, StringComparer.Ordinal);
        return new(JsonSerializer.Serialize(sorted.ToDictionary()));
    }

    public Dictionary<string, string> ToDictionary() =>
        this == None ? [] : JsonSerializer.Deserialize<Dictionary<string, string>>(Json)!;

    /// <summary>The attributes that the others lack, or have with another value.</summary>
    public IEnumerable<KeyValuePair<string, string>> Except(AttributeSet others) =>
        this == others ? [] : ToDictionary().Except(others.ToDictionary());
}
