using RabbitMQ.Client;
using Serilog;

namespace Plm.Platform.Events;

/// <summary>
/// A follower's queue of release 0.1.0, which has the broker's default type. A queue's type and arguments cannot
/// change, so today's has another name, and this one would fill without end. What it holds is in the log too.
/// </summary>
internal sealed class FormerQueue(string name, Func<Task<bool>> isEarlierReleaseServing, ILogger log)
{
    private const int MillisecondsBetweenAttempts = 10_000;

    private long _nextAttempt;
    private bool _hasWarned;

    /// <summary>
    /// Leaves it while a replica of that release serves. Such a replica may restart and declare it again, so this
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
            // The broker is not asked. It answers if-unused on a quorum queue by closing the whole connection, and it
            // logs an error for each passive declaration of a queue that is gone.
            if (await isEarlierReleaseServing())
            {
                return;
            }

            // A refusal closes the channel, so this has one of its own.
            await using var channel = await connection.CreateChannelAsync(cancellationToken: cancellation);
            await channel.QueueDeleteAsync(name, ifUnused: false, ifEmpty: false, cancellationToken: cancellation);
            await channel.ExchangeDeleteAsync(name, ifUnused: false, cancellationToken: cancellation);
        }
        catch (Exception failure) when (!cancellation.IsCancellationRequested)
        {
            if (!Failures.IsTransient(failure) && !Interlocked.Exchange(ref _hasWarned, true))
            {
                log.Warning("Deleting {Queue:l} failed, and will be tried again: {Reason:l}", name, failure.Message);
            }
        }
    }
}
