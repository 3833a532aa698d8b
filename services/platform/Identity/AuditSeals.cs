using System.Security.Cryptography;
using System.Text;

namespace Plm.Platform.Identity;

/// <summary>
/// Keys one service's audit chain. Whoever can write to the database can work out its hashes again, but not these.
/// </summary>
internal sealed class AuditSeals(Secrets secrets, string service)
{
    public static bool AreEqual(byte[] expected, byte[]? stored) =>
        stored is not null && CryptographicOperations.FixedTimeEquals(expected, stored);

    /// <summary>
    /// For an event that has no position yet. The link's seal replaces it, or old events could be queued again with
    /// some left out.
    /// </summary>
    public byte[] OfBody(byte[] body) => secrets.Sign($"audit-body:{service}", body);

    /// <summary>The hash covers the event, its position and all before it.</summary>
    public byte[] OfLink(byte[] hash) => secrets.Sign($"audit-link:{service}", hash);

    public byte[] OfAcceptance(byte[] hash, DateTimeOffset time, string actor, string reason) => secrets.Sign(
        $"audit-acceptance:{service}",
        Encoding.UTF8.GetBytes($"{Convert.ToHexString(hash)}\n{time.ToUnixTimeSeconds()}\n{actor}\n{reason}"));
}
