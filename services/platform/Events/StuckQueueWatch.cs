using Serilog;

namespace Plm.Platform.Events;

/// <summary>
/// Deletes a follower's queue that no replica can read, so that it is declared afresh. A broker that is killed while it
/// creates a quorum queue may leave one with no leader, and then refuses every message that is routed there, for all
/// subscribers. What the queue holds is in the log too.
/// </summary>
internal sealed class StuckQueueWatch(string queue, BrokerConnection receiving, ILogger log)
{
    // Together these outlast MassTransit's pauses between its attempts to read.
    private const int LooksBeforeDeleting = 4;
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(12);

    public async Task RunAsync(CancellationToken cancellation)
    {
        var looksUnread = 0;
        using var timer = new PeriodicTimer(Interval);
        while (await timer.WaitForNextTickAsync(cancellation))
        {
            var isLastLook = looksUnread == LooksBeforeDeleting - 1;

            // The broker first accepts a reader of a queue with no leader, and closes its connection a little later.
            var isInDoubt = receiving.IsUnsteady || !receiving.IsReading(queue);
            var isUnread = isInDoubt && await LookAsync(isLastLook, cancellation);
            looksUnread = isUnread && !isLastLook ? looksUnread + 1 : 0;
        }
    }

    /// <summary>Whether the broker answers, and says that nothing reads the queue.</summary>
    private async Task<bool> LookAsync(bool deleteIfUnread, CancellationToken cancellation)
    {
        if (receiving.Factory is not { } factory)
        {
            return false;
        }

        try
        {
            await using var connection = await factory.CreateConnectionAsync(cancellation);
            await using var channel = await connection.CreateChannelAsync(cancellationToken: cancellation);
            var isUnread = (await channel.QueueDeclarePassiveAsync(queue, cancellation)).ConsumerCount == 0;
            if (isUnread && deleteIfUnread)
            {
                await channel.QueueDeleteAsync(queue, ifUnused: false, ifEmpty: false, cancellationToken: cancellation);
                log.Warning("No replica could read {Queue:l}, so it was deleted and will be declared again", queue);
            }

            return isUnread;
        }
        catch (Exception failure) when (!cancellation.IsCancellationRequested)
        {
            // An earlier look fails when the broker is down, or has no such queue yet.
            if (deleteIfUnread)
            {
                log.Warning("Nothing reads {Queue:l}, and deleting it failed: {Reason:l}", queue, failure.Message);
            }

            return false;
        }
    }
}
