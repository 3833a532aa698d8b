using System.Diagnostics;
using Google.Protobuf;
using Plm.Platform.Telemetry;
using Serilog;

namespace Plm.Platform.Events;

/// <summary>
/// Follows another service's log in order. The bus only says when to look, and the events come from the log itself, so
/// a message that is lost, repeated or forged changes nothing.
/// </summary>
internal sealed class Follower(
    ServiceModule module, Following following, Database database, Peers peers, EventBus bus, ILogger log)
    : Worker(new Signal(), TimeSpan.FromSeconds(5), log)
{
    private const int Attempts = 3;

    private readonly Cursor _cursor = new(following.Source);

    // Callers queue here, and not on the cursor's lock, where each would hold a connection.
    private readonly SemaphoreSlim _turn = new(1);

    /// <summary>
    /// Returns once all that the source had committed when this was called has been followed, and so have the events
    /// that following it caused there: a resolved request resolves its report.
    /// </summary>
    public async Task CatchUpAsync(Call call)
    {
        await _turn.WaitAsync(call.Cancellation);
        try
        {
            var source = new EventService.EventServiceClient(peers.AsSystem(call, following.Source));
            var request = new ListEventsRequest
            {
                Service = following.Source,
                AfterPosition = await _cursor.PeekAsync(database, call),
            };
            while (true)
            {
                var page = await source.ListEventsAsync(request);
                if (page.Events is not [.., var last])
                {
                    return;
                }

                List<Event> concerning = [.. page.Events.Where(following.Concerns)];
                await FollowPageAsync(call, concerning, last);
                if (page.LastPage && concerning.Count == 0)
                {
                    return;
                }

                request.AfterPosition = last.Position;
            }
        }
        finally
        {
            _turn.Release();
        }
    }

    public override void Dispose()
    {
        _turn.Dispose();
        base.Dispose();
    }

    protected override TimeSpan Pause => Relay.GatheringPause;

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.WhenAll(
        bus.SubscribeAsync($"plm.{module.Name}.{following.Source}", following.Source, Wake, stoppingToken),
        base.ExecuteAsync(stoppingToken));

    protected override Task WorkAsync(Call call) => CatchUpAsync(call);

    private async Task FollowPageAsync(Call call, List<Event> concerning, Event last)
    {
        if (following.InBatches && await FollowAllAsync(call, concerning, last))
        {
            return;
        }

        foreach (var logged in concerning)
        {
            await FollowAsync(Call.System(logged.Actor, call.Cancellation), logged);
        }

        if (concerning.LastOrDefault()?.Position != last.Position)
        {
            await AdvanceAsync(call, last, _ => Task.CompletedTask);
        }
    }

    /// <summary>False when one of them fails, so that it can be found and parked.</summary>
    private async Task<bool> FollowAllAsync(Call call, List<Event> events, Event last)
    {
        try
        {
            await database.WriteAsync(Call.System(call.Cancellation), async session =>
            {
                var position = await _cursor.TakeAsync(session);
                foreach (var logged in events.Where(logged => logged.Position > position))
                {
                    await HandleAsync(session.OnBehalfOf(logged.Actor), logged);
                }

                await _cursor.MoveAsync(session, Math.Max(position, last.Position));
            });
            return true;
        }
        catch (Exception failure) when (!Failures.IsTransient(failure))
        {
            return false;
        }
    }

    private async Task FollowAsync(Call call, Event logged)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                await AdvanceAsync(call, logged, session => HandleAsync(session, logged));
                return;
            }
            catch (Exception failure) when (!Failures.IsTransient(failure))
            {
                if (attempt == Attempts)
                {
                    Log.Error(failure, "Parked event {Position} of {Source}", logged.Position, logged.Service);
                    await AdvanceAsync(call, logged, session => session.ExecuteAsync($"""
                        INSERT INTO parked_events (body, error)
                        VALUES ({logged.ToByteArray()}, {Failures.Describe(failure)})
                        """));
                    return;
                }
            }
        }
    }

    private async Task HandleAsync(Session session, Event logged)
    {
        using var span = Tracing.Continue(logged, ActivityKind.Consumer);
        await following.HandleAsync(session, logged);
    }

    private Task AdvanceAsync(Call call, Event logged, Func<Session, Task> effect) =>
        database.WriteAsync(call, async session =>
        {
            // Another replica may have got here first.
            if (await _cursor.TakeAsync(session) < logged.Position)
            {
                await effect(session);
                await _cursor.MoveAsync(session, logged.Position);
            }
        });
}
