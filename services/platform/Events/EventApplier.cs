using System.Diagnostics;
using Grpc.Core;
using Plm.Platform.Telemetry;
using Serilog;

namespace Plm.Platform.Events;

/// <summary>Handles each event once, in the transaction that records it as followed, or parks it.</summary>
internal sealed class EventApplier(Following following, FollowerProgress progress, Database database, ILogger log)
{
    /// <summary>The events have no gap, and the first is at most one past the cursor.</summary>
    public async Task ApplyInOrderAsync(Call call, IReadOnlyList<Event> events, EventRoute route)
    {
        var last = events[^1].Position;
        List<Event> concerning = [.. events.Where(following.Concerns)];
        if (following.InBatches && await TryApplyTogetherAsync(call, concerning, last, route))
        {
            return;
        }

        foreach (var logged in concerning)
        {
            await HandleOrParkAsync(logged, effect => AdvanceAsync(call, logged.Position, route, async (session, _) =>
            {
                await progress.LockAsync(session, logged.Position);
                if (!await progress.HasFollowedAsync(session, logged.Position))
                {
                    await effect(session);
                }
            }));
        }

        if (concerning.LastOrDefault()?.Position != last)
        {
            await AdvanceAsync(call, last, route, (_, _) => Task.CompletedTask);
        }
    }

    /// <summary>
    /// For an event beyond the cursor, once every earlier one about its versions has been followed. It does nothing
    /// while someone else is following the event.
    /// </summary>
    public Task ApplyAheadAsync(Call call, Event logged, EventRoute route) =>
        HandleOrParkAsync(logged, effect => database.WriteAsync(Call.System(call.Cancellation), async session =>
        {
            if (!await progress.TryLockAsync(session, logged.Position)
                || await progress.HasFollowedAsync(session, logged.Position))
            {
                return;
            }

            if (following.Concerns(logged))
            {
                await effect(session);
            }

            await progress.MarkAheadAsync(session, logged.Position, route);
        }));

    private static bool IsLostRace(Exception failure) => Failures.Translate(failure)?.StatusCode == StatusCode.Aborted;

    /// <summary>False when one of them fails, so that it can be found and parked.</summary>
    private async Task<bool> TryApplyTogetherAsync(Call call, List<Event> events, long last, EventRoute route)
    {
        try
        {
            await AdvanceAsync(call, last, route, async (session, position) =>
            {
                foreach (var logged in events.Where(logged => logged.Position > position))
                {
                    await HandleAsync(session, logged);
                }
            });
            return true;
        }
        catch (Exception failure) when (!Failures.IsTransient(failure))
        {
            return false;
        }
    }

    /// <summary>Gives a transaction the handling to do, or the parking when that keeps failing.</summary>
    private async Task HandleOrParkAsync(Event logged, Func<Func<Session, Task>, Task> transact)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                await transact(session => HandleAsync(session, logged));
                return;
            }
            catch (Exception failure) when (attempt < ParkedEvents.Attempts && IsLostRace(failure))
            {
                // Another event, followed at the same time, has led to the same object.
            }
            catch (Exception failure) when (!Failures.IsTransient(failure))
            {
                if (attempt == ParkedEvents.Attempts)
                {
                    log.Error(failure, "Parked event {Position} of {Source}", logged.Position, logged.Service);
                    await transact(session => ParkedEvents.AddAsync(session, logged, failure));
                    return;
                }
            }
        }
    }

    private async Task HandleAsync(Session session, Event logged)
    {
        using var span = Tracing.Continue(logged, ActivityKind.Consumer);
        await following.HandleAsync(session.Continuing(logged), logged);
    }

    /// <summary>The effect is given the position that the cursor had.</summary>
    private Task AdvanceAsync(Call call, long to, EventRoute route, Func<Session, long, Task> effect) =>
        database.WriteAsync(Call.System(call.Cancellation), async session =>
        {
            // Another replica may have got here first.
            var position = await progress.Cursor.TakeAsync(session);
            if (position < to)
            {
                await effect(session, position);
                await progress.MoveAsync(session, position, to, route);
            }
        });
}
