using System.Text.Json;
using System.Text.Json.Nodes;

namespace Plm.Recorder;

/// <summary>A value somewhere in a JSON document, with the way to it, as in <c>rows[].number</c>.</summary>
internal sealed record JsonField(string Path, JsonNode Value)
{
    public string Shape => $"{Path}: {Kind}";

    /// <summary>It is a text, number or flag that protobuf would not leave out.</summary>
    public bool IsFilled => Value is JsonValue && $"{Value}" is not ("" or "0" or "false");

    private string Kind => Value.GetValueKind() switch
    {
        JsonValueKind.True or JsonValueKind.False => "boolean",
        var other => other.ToString().ToLowerInvariant(),
    };

    /// <summary>Every value at any depth. Without a label, all the items of a list have one path.</summary>
    public static IEnumerable<JsonField> AllIn(JsonNode? node, Func<JsonNode, string>? label = null, string path = "")
    {
        IEnumerable<(string Path, JsonNode? Value)> children = node switch
        {
            JsonObject members => members.Select(member => ($"{path}.{member.Key}".TrimStart('.'), member.Value)),
            JsonArray items => items.OfType<JsonNode>().Select(item => ($"{path}[{label?.Invoke(item)}]", item))!,
            _ => [],
        };
        return children.Where(child => child.Value is not null)
            .SelectMany(child => AllIn(child.Value, label, child.Path).Prepend(new(child.Path, child.Value!)));
    }

    public static string Position(JsonNode item) => $"{item.GetElementIndex()}";
}
