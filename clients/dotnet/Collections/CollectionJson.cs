using System.Text.Json;
using System.Text.Json.Serialization;
using Plm.Common.V1;

namespace Plm.Client.Collections;

/// <summary>Serializes a collection with its key mask. Objects are written as protobuf's own JSON.</summary>
internal sealed class CollectionJson<T> : JsonConverter<T> where T : ObjectCollection
{
    public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var stored = JsonSerializer.Deserialize<Stored>(ref reader, options)!;
        ObjectCollection collection = typeof(T) == typeof(ObjectSet)
            ? new ObjectSet(stored.Mask)
            : new ObjectList(stored.Mask);
        foreach (var (key, json) in stored.Elements)
        {
            var loaded = json is null ? null : ObjectVersion.Parser.ParseJson(json.Value.GetRawText());
            collection.Add(key is null ? new(loaded!) : new ObjectReference(key.Value) { Loaded = loaded });
        }

        return (T)collection;
    }

    public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options)
    {
        var elements = value.Select(one =>
            new Element(
                one.Key,
                one.Loaded is null || (value.DeflatedOnSerialization && one.Key is not null)
                    ? null
                    : JsonElement.Parse($"{one.Loaded}")));
        JsonSerializer.Serialize(writer, new Stored(value.KeyMask, [.. elements]), options);
    }

    private sealed record Element(ObjectKey? Key, JsonElement? Loaded);

    private sealed record Stored(KeyMask Mask, List<Element> Elements);
}
