using System.Security.Cryptography;
using System.Text;
using Google.Protobuf;

namespace Plm.Platform.Identity;

/// <summary>The id that a write shares with every call and event that it leads to.</summary>
internal static class Correlations
{
    public const string Header = "plm-correlation";

    /// <summary>The same whenever the request is repeated. Null for a request that writes nothing.</summary>
    public static Guid? Of(string user, IMessage request)
    {
        var field = request.Descriptor.FindFieldByName("request_id")
            ?? request.Descriptor.FindFieldByName("idempotency_key");
        return field?.Accessor.GetValue(request) switch
        {
            "" => Guid.NewGuid(),
            string id => new Guid(SHA256.HashData(Encoding.UTF8.GetBytes($"{user}\n{id}")).AsSpan(0, 16)),
            _ => null,
        };
    }

    public static Guid? Parse(string? text) => Guid.TryParse(text, out var id) ? id : null;

    public static string Format(Guid? id) => id?.ToString("N") ?? "";
}
