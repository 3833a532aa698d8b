using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Plm.Platform.Events;

/// <summary>
/// A follower's queue of release 0.1.0, which lives on one node. A queue's type cannot change, so today's has another
/// name, and this one would fill without end. What it holds is in the log too.
/// </summary>
internal sealed class FormerQueue(string name)
{
    private const int MillisecondsBetweenAttempts = 10_000;

    private long _nextAttempt;

    /// <summary>
    /// Leaves it while a replica of that release reads it. Such a replica may restart and declare it again, so this
    /// is called for every message, and looks now and then.
    /// </summary>
    public async Task DeleteIfUnusedAsync(IConnection connection, CancellationToken cancellation)
    {
        var due = Volatile.Read(ref _nextAttempt);
        var now = Environment.TickCount64;
        if (now < due || Interlocked.CompareExchange(ref _nextAttempt, now + MillisecondsBetweenAttempts, due) != due)
        {
            return;
        }

        try
        {
            // A refusal closes the channel, so this has one of its own.
            await using var channel = await connection.CreateChannelAsync(cancellationToken: cancellation);
            await channel.QueueDeleteAsync(name, ifUnused: true, ifEmpty: false, cancellationToken: cancellation);
            await channel.ExchangeDeleteAsync(name, ifUnused: false, cancellationToken: cancellation);
        }
        catch (RabbitMQClientException)
        {
            // It is in use, or its node is down.
        }
    }
}
