using System.Diagnostics;
using Serilog;

namespace Plm.Platform.Events;

/// <summary>
/// Follows another service's events in order, from the messages that the bus brings. It reads the source's log only
/// for a gap: an event whose message does not come.
/// </summary>
internal sealed class Follower : Worker
{
    private const int MailboxBytes = 2_000_000;

    private static readonly TimeSpan LookInterval = TimeSpan.FromSeconds(5);

    private readonly string _queue;
    private readonly Following _following;
    private readonly Database _database;
    private readonly EventBus _bus;
    private readonly Stopwatch _sinceLook = new();

    // Callers queue here, and not on the cursor's lock, where each would hold a connection.
    private readonly SemaphoreSlim _catchingUp = new(1);

    private string? _logId;
    private long _lastDropped;

    public Follower(
        ServiceModule module, Following following, Database database, Peers peers, EventBus bus, ILogger log)
        : base(new Signal(), LookInterval, log)
    {
        _queue = $"plm.{module.Name}.{following.Source}";
        _following = following;
        _database = database;
        _bus = bus;
        Source = new(following.Source, peers);
        Progress = new(following.Source);
        Applier = new(following, Progress, database, log);
    }

    /// <summary>How long a message that is due may take before it counts as missing.</summary>
    public static TimeSpan Grace => TimeSpan.FromSeconds(1);

    public Mailbox Mailbox { get; } = new(MailboxBytes);

    public SourceLog Source { get; }

    public FollowerProgress Progress { get; }

    public EventApplier Applier { get; }

    protected override TimeSpan Pause => Relay.GatheringPause;

    /// <summary>
    /// Follows from the log all that the source had committed when this was called, and the events that following it
    /// caused there: a resolved request resolves its report.
    /// </summary>
    public async Task CatchUpAsync(Call call)
    {
        await _catchingUp.WaitAsync(call.Cancellation);
        try
        {
            while (await Source.ReadAsync(call, await PositionAsync(call)) is { Events.Count: > 0 } page)
            {
                await Applier.ApplyInOrderAsync(call, page.Events, EventRoute.Log);
                if (page.LastPage && !page.Events.Any(_following.Concerns))
                {
                    return;
                }
            }
        }
        finally
        {
            _catchingUp.Release();
        }
    }

    public override void Dispose()
    {
        _catchingUp.Dispose();
        base.Dispose();
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.WhenAll(
        _bus.SubscribeAsync(
            _queue, _following.Source, message => ReceiveAsync(message, stoppingToken),
            () => _database.PeekAsync(Call.System(stoppingToken), EarlierRelease.IsServingAsync), stoppingToken),
        base.ExecuteAsync(stoppingToken));

    protected override async Task WorkAsync(Call call)
    {
        try
        {
            await FollowAsync(call);
        }
        catch
        {
            // The database may be being restored.
            _logId = null;
            throw;
        }
    }

    /// <summary>A broker keeps the backlog while the mailbox is full. With none, the log does.</summary>
    private async Task ReceiveAsync(EventMessage message, CancellationToken stopping)
    {
        var changed = Mailbox.Changed;
        while (!Mailbox.TryAdd(message))
        {
            if (!_bus.HasBroker)
            {
                Volatile.Write(ref _lastDropped, message.Event.Position);
                break;
            }

            await changed.WaitAsync(stopping);
            changed = Mailbox.Changed;
        }

        if (!_following.InBatches && _following.Concerns(message.Event))
        {
            Hurry();
        }
        else
        {
            Wake();
        }
    }

    private async Task FollowAsync(Call call)
    {
        long end = 0;
        var isInGap = false;
        while (true)
        {
            // No later message shows that the last ones were lost, so it asks now and then where the log ends.
            if (_logId is null || _sinceLook.Elapsed >= LookInterval || Mailbox.HasOtherLogThan(_logId))
            {
                var look = await Source.LookAsync(call);
                _logId = look.LogId;
                end = look.LastPosition;
                _sinceLook.Restart();
                Mailbox.DiscardOtherLogsThan(look.LogId);
            }

            var position = await PositionAsync(call);
            Mailbox.DiscardThrough(position);
            if (Mailbox.After(_logId, position) is [_, ..] received)
            {
                await Applier.ApplyInOrderAsync(call, received, EventRoute.Bus);
                isInGap = false;
                continue;
            }

            var dropped = Volatile.Read(ref _lastDropped);
            var first = Mailbox.First;
            var missingThrough = first is null ? Math.Max(end, dropped) : first.Value - 1;
            if (missingThrough <= position)
            {
                return;
            }

            isInGap = isInGap || dropped > position || await IsMissingAsync(call, _logId, position + 1);
            if (isInGap && !await FillAsync(call, position, missingThrough))
            {
                return;
            }

            // With no messages, this is not the replica that the broker delivers to.
            if (!isInGap && Mailbox.First is null)
            {
                return;
            }
        }
    }

    /// <summary>Whether the grace passes with no message for the event, and no other replica at work on it.</summary>
    private async Task<bool> IsMissingAsync(Call call, string logId, long position)
    {
        var late = Task.Delay(Grace, call.Cancellation);
        for (var changed = Mailbox.Changed; Mailbox.Find(logId, position) is null; changed = Mailbox.Changed)
        {
            if (await Task.WhenAny(late, changed) == late)
            {
                return await _database.PeekAsync(call, Progress.Cursor.IsIdleAsync)
                    && await PositionAsync(call) < position;
            }
        }

        return false;
    }

    /// <summary>Follows one page from the log. False when the log has nothing there.</summary>
    private async Task<bool> FillAsync(Call call, long after, long through)
    {
        var page = await Source.ReadAsync(call, after, through);
        if (page.Events.Count == 0)
        {
            return false;
        }

        await Applier.ApplyInOrderAsync(call, page.Events, EventRoute.Log);
        return true;
    }

    private Task<long> PositionAsync(Call call) => Progress.Cursor.PeekAsync(_database, call);
}
