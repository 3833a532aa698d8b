using System.Threading.Channels;

namespace Plm.Platform.Runtime;

/// <summary>Wakes one waiter. Any number of settings before the wait count as one.</summary>
public sealed class Signal
{
    private readonly Channel<bool> _channel = Channel.CreateBounded<bool>(1);

    public void Set() => _channel.Writer.TryWrite(true);

    /// <summary>Returns when set, or when the time is up.</summary>
    public async Task WaitAsync(TimeSpan timeout, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(timeout);
        await ((Task)_channel.Reader.ReadAsync(limit.Token).AsTask())
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
