using System.Security.Cryptography;
using System.Text.Json;
using Plm.Access.Model;

namespace Plm.Access.Storage;

/// <summary>Spares replicas the loading of a revision that one of them has loaded. What it stores is sealed.</summary>
internal sealed class SharedPolicyCache(Redis redis, Secrets secrets)
{
    private static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(10);

    public async Task<PolicyData?> FindAsync(Guid nonce)
    {
        try
        {
            byte[]? box = await redis.TryAsync(cache => cache.StringGetAsync(KeyOf(nonce)));
            var data = box is null ? null : JsonSerializer.Deserialize<PolicyData>(secrets.Unseal(box));
            return data?.Nonce == nonce ? data : null;
        }
        catch (CryptographicException)
        {
            return null;
        }
    }

    public Task OfferAsync(PolicyData data) => redis.TryAsync(cache =>
        cache.StringSetAsync(KeyOf(data.Nonce), secrets.Seal(JsonSerializer.SerializeToUtf8Bytes(data)), Lifetime));

    // The build is in the key, since the layout of the data belongs to it.
    private static string KeyOf(Guid nonce) => $"plm:policy:{typeof(PolicyData).Module.ModuleVersionId:N}:{nonce:N}";
}
