using System.Text;
using System.Text.Json;
using Google.Protobuf;

namespace Plm.Platform.Events;

/// <summary>An event on its way over the bus, with the id of the log that has it.</summary>
public sealed record EventMessage(string LogId, Event Event)
{
    // A later release may have added fields.
    private static readonly JsonParser Parser = new(JsonParser.Settings.Default.WithIgnoreUnknownFields(true));

    /// <summary>Null unless a holder of the service key signed this very event.</summary>
    public static EventMessage? Verify(CloudEvent received, Secrets secrets)
    {
        if (received is not { LogId: { } logId, Signature: { } signature, Data.ValueKind: JsonValueKind.Object })
        {
            return null;
        }

        return Secrets.AreEqual(signature, SignatureOf(logId, received.Data, secrets))
            ? new(logId, Parser.Parse<Event>(received.Data.GetRawText()))
            : null;
    }

    public CloudEvent Sign(Secrets secrets)
    {
        var plain = CloudEvent.Of(Event);
        return plain with { LogId = LogId, Signature = SignatureOf(LogId, plain.Data, secrets) };
    }

    /// <summary>The data is written anew, so that the spacing and escapes of a serializer do not count.</summary>
    private static string SignatureOf(string logId, JsonElement data, Secrets secrets)
    {
        byte[] signed = [.. Encoding.UTF8.GetBytes($"{logId}\n"), .. JsonSerializer.SerializeToUtf8Bytes(data)];
        return Convert.ToHexStringLower(secrets.Sign("bus-message", signed));
    }
}
