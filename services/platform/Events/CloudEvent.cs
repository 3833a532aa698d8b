using System.Text.Json;
using System.Text.Json.Serialization;
using Google.Protobuf;

namespace Plm.Platform.Events;

/// <summary>An event as the bus carries it: CloudEvents 1.0 in JSON.</summary>
public sealed record CloudEvent(string Id, string Source, string Type, DateTimeOffset Time, JsonElement Data)
{
    public const string ContentType = "application/cloudevents+json";

    private static readonly JsonFormatter Formatter =
        new(JsonFormatter.Settings.Default.WithPreserveProtoFieldNames(true));

    [JsonPropertyName("specversion")]
    public string SpecVersion { get; init; } = "1.0";

    [JsonPropertyName("datacontenttype")]
    public string DataContentType { get; init; } = "application/json";

    [JsonPropertyName("traceparent"), JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? TraceParent { get; init; }

    /// <summary>On the bus, the id of the log that has the event.</summary>
    [JsonPropertyName("plmlog"), JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? LogId { get; init; }

    /// <summary>On the bus, a keyed hash of the log's id and the data.</summary>
    [JsonPropertyName("plmsignature"), JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Signature { get; init; }

    public static string SourceOf(string service) => $"/plm/{service}";

    public static CloudEvent Of(Event logged) => new(
        $"{logged.Position}",
        SourceOf(logged.Service),
        logged.Key,
        logged.Time.ToDateTimeOffset(),
        JsonElement.Parse(Formatter.Format(logged)))
    {
        TraceParent = logged.TraceParent.Length > 0 ? logged.TraceParent : null,
    };
}
