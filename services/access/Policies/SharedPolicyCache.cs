using System.Security.Cryptography;
using System.Text.Json;
using StackExchange.Redis;

namespace Plm.Access.Policies;

/// <summary>
/// Spares replicas the loading of a revision that one of them has loaded. It is sealed, and may fail freely.
/// </summary>
internal sealed class SharedPolicyCache(PlmOptions options, Secrets secrets) : IAsyncDisposable
{
    private static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(250);

    private readonly Task<ConnectionMultiplexer> _connection = ConnectionMultiplexer.ConnectAsync(
        options.Redis, redis =>
    {
        redis.AbortOnConnectFail = false;
        redis.BacklogPolicy = BacklogPolicy.FailFast;
    });

    private IDatabase? Redis =>
        _connection is { IsCompletedSuccessfully: true, Result: { IsConnected: true } connected }
        ? connected.GetDatabase()
        : null;

    public async Task<PolicyData?> FindAsync(Guid nonce)
    {
        try
        {
            byte[]? box = Redis is { } redis ? await redis.StringGetAsync(KeyOf(nonce)).WaitAsync(Patience) : default;
            var data = box is null ? null : JsonSerializer.Deserialize<PolicyData>(secrets.Unseal(box));
            return data?.Nonce == nonce ? data : null;
        }
        catch (Exception failure) when (failure is RedisException or TimeoutException or CryptographicException)
        {
            return null;
        }
    }

    public void Offer(PolicyData data) => Redis?.StringSet(
        KeyOf(data.Nonce),
        secrets.Seal(JsonSerializer.SerializeToUtf8Bytes(data)),
        Lifetime,
        When.Always,
        CommandFlags.FireAndForget);

    public async ValueTask DisposeAsync()
    {
        if (_connection.IsCompletedSuccessfully)
        {
            await (await _connection).DisposeAsync();
        }
    }

    // The release is in the key, since the layout of the data belongs to it.
    private static string KeyOf(Guid nonce) => $"plm:policy:{typeof(PolicyData).Module.ModuleVersionId:N}:{nonce:N}";
}
