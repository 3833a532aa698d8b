using System.Text.Json.Nodes;

namespace Plm.Recorder;

/// <summary>What a consumer can rely on in an event: the fields that are filled, and the keys of its details.</summary>
internal static class EventClaims
{
    /// <summary>Details whose values are words that a consumer compares.</summary>
    private static readonly string[] Keywords =
        ["details.cause", "details.kind", "details.order", "details.permission"];

    public static IEnumerable<string> Of(JsonNode payload) =>
        from field in JsonField.AllIn(payload)
        where field.IsFilled || IsDetail(field)
        where !IsTrace(field)
        select IsKeyword(field) ? $"{field.Path} = {field.Value}" : field.Shape;

    private static bool IsDetail(JsonField field) =>
        field.Value.Parent is JsonObject { Parent: JsonObject } map && map.GetPropertyName() == "details";

    private static bool IsKeyword(JsonField field) =>
        Keywords.Any(ending => field.Path.EndsWith(ending, StringComparison.Ordinal));

    /// <summary>Whether a call is traced depends on the process that it runs in.</summary>
    private static bool IsTrace(JsonField field) => field.Path.Split('.')[^1] is "trace_parent" or "traceparent";
}
