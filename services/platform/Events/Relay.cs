using Serilog;

namespace Plm.Platform.Events;

/// <summary>Publishes a service's committed events in order, at least once.</summary>
internal sealed class Relay(ServiceModule module, Database database, EventBus bus, ILogger log)
    : Worker(database.EventsLogged, TimeSpan.FromSeconds(2), log)
{
    private const int Batch = 100;
    private static readonly Cursor Published = new("relay");

    /// <summary>Under load, a round for each event would cost more than the write that it tells of.</summary>
    public static TimeSpan GatheringPause => TimeSpan.FromMilliseconds(100);

    protected override TimeSpan Pause => GatheringPause;

    protected override async Task WorkAsync(Call call)
    {
        var more = await database.PeekAsync(call, HasUnpublishedAsync);
        while (more)
        {
            await EventLog.SequenceAsync(database, call);
            more = await database.WriteAsync(call, PublishBatchAsync);
        }
    }

    private static Task<bool> HasUnpublishedAsync(Session session) => session.ScalarAsync<bool>($"""
        SELECT (SELECT max(id) FROM events WHERE position IS NULL) IS NOT NULL
          OR (SELECT max(position) FROM events) > {Published.Position}
        """);

    private async Task<bool> PublishBatchAsync(Session session)
    {
        var events = await EventLog.ReadAsync(session, module.Name, await Published.TakeAsync(session), Batch);
        var logId = await session.ScalarAsync<string>($"SELECT {LogIdentity.Expression}");
        foreach (var logged in events)
        {
            using var timeout = CancellationTokenSource.CreateLinkedTokenSource(session.Call.Cancellation);
            timeout.CancelAfter(TimeSpan.FromSeconds(15));
            await bus.PublishAsync(new(logId!, logged), timeout.Token);
        }

        if (events.Count > 0)
        {
            await Published.MoveAsync(session, events[^1].Position);
        }

        return events.Count == Batch;
    }
}
