using StackExchange.Redis;

namespace Plm.Platform.Data;

/// <summary>Redis, for what PostgreSQL can refill. When it is down or slow, work goes on without it.</summary>
public sealed class Redis(PlmOptions options) : IAsyncDisposable
{
    private static readonly TimeSpan Timeout = TimeSpan.FromMilliseconds(250);

    private readonly Task<ConnectionMultiplexer> _connection = ConnectionMultiplexer.ConnectAsync(
        options.Redis,
        redis =>
        {
            redis.AbortOnConnectFail = false;
            redis.BacklogPolicy = BacklogPolicy.FailFast;
        });

    /// <summary>The answer, or the default when there is none in time.</summary>
    public async Task<T?> TryAsync<T>(Func<IDatabase, Task<T>> work)
    {
        try
        {
            return _connection is { IsCompletedSuccessfully: true, Result: { IsConnected: true } connected }
                ? await work(connected.GetDatabase()).WaitAsync(Timeout)
                : default;
        }
        catch (Exception failure) when (failure is RedisException or TimeoutException)
        {
            return default;
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (_connection.IsCompletedSuccessfully)
        {
            await (await _connection).DisposeAsync();
        }
    }
}
