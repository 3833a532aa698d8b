using System.Diagnostics;

namespace Plm.Platform.Events;

/// <summary>
/// Lets a call wait for the events of its scope alone. It leaves them to the follower, unless a backlog of others'
/// events lies before them or they are late. Then it follows them itself, ahead of the cursor.
/// Beside release 0.1.0 it catches up with all events instead.
/// </summary>
internal sealed class ScopedWait(Follower follower, Database database, EventBus bus) : IDisposable
{
    /// <summary>About what some hundreds of versions take, which a follower needs a tenth of a second for.</summary>
    private const int BacklogBytes = 100_000;

    private readonly AheadTurns _aheadTurns = new();

    public async Task WaitAsync(Call call, EventScope scope)
    {
        while (true)
        {
            // This is read first, so the source has all that following those events has caused.
            var followed = await database.PeekAsync(call, follower.Progress.ReadAsync);
            var located = await follower.Source.LocateAsync(call, scope, followed.Position);
            if (located is null)
            {
                await follower.CatchUpAsync(call);
                return;
            }

            var pending = new Queue<long>(located.Positions.Where(position => !followed.Contains(position)));
            if (pending.Count == 0)
            {
                return;
            }

            await WaitAsync(call, pending, located);
            if (scope.Correlation is null)
            {
                return;
            }

            // Following may have caused more: a resolved request resolves its report.
            scope = scope with { VersionIds = [] };
        }
    }

    public void Dispose() => _aheadTurns.Dispose();

    private async Task WaitAsync(Call call, Queue<long> pending, LocateEventsResponse located)
    {
        var leavesToFollower = located.BacklogBytes < BacklogBytes && bus.IsConnected;
        var waited = Stopwatch.StartNew();
        while (true)
        {
            var advanced = follower.Progress.Advanced;
            var followed = await database.PeekAsync(call, follower.Progress.ReadAsync);
            while (pending.TryPeek(out var first) && followed.Contains(first))
            {
                pending.Dequeue();
                waited.Restart();
            }

            if (!pending.TryPeek(out var next))
            {
                return;
            }

            var isOverdue = !leavesToFollower || waited.Elapsed >= Follower.Grace;
            if (isOverdue && await database.PeekAsync(call, EarlierRelease.IsServingAsync))
            {
                // That replica knows only the cursor, and would follow again what is followed ahead of it.
                await follower.CatchUpAsync(call);
                return;
            }

            if (isOverdue && await database.PeekAsync(call, session => follower.Progress.TryLockAsync(session, next)))
            {
                leavesToFollower = false;
                await _aheadTurns.RunAsync(call, attempt => FollowAheadAsync(attempt, located.LogId, next));
            }
            else
            {
                await RestAsync(call, advanced, waited.Elapsed);
            }
        }
    }

    /// <summary>Nothing tells of another replica's progress, so it looks again soon, and then less often.</summary>
    private async Task RestAsync(Call call, Task advanced, TimeSpan waited)
    {
        if (follower.Mailbox.First is not null)
        {
            follower.Hurry();
        }

        var rest = TimeSpan.FromMilliseconds(Math.Clamp(waited.TotalMilliseconds / 4, 10, 100));
        await Task.WhenAny(advanced, Task.Delay(rest, call.Cancellation));
    }

    private async Task FollowAheadAsync(Call call, string logId, long position)
    {
        if (follower.Mailbox.Find(logId, position) is { } received)
        {
            await follower.Applier.ApplyAheadAsync(call, received, EventRoute.Bus);
            return;
        }

        var page = await follower.Source.ReadAsync(call, position - 1, position);
        await follower.Applier.ApplyAheadAsync(call, page.Events[0], EventRoute.Log);
    }
}
