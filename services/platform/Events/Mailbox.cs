namespace Plm.Platform.Events;

/// <summary>
/// The messages that a follower has received and not yet passed, by position. They may come twice, out of order or not
/// at all.
/// </summary>
public sealed class Mailbox(int capacityBytes)
{
    private readonly Lock _lock = new();
    private readonly SortedList<long, (EventMessage Message, int Bytes)> _held = [];
    private readonly Pulse _changes = new();
    private long _bytes;

    /// <summary>Completes when a message is next added or removed.</summary>
    public Task Changed => _changes.Next;

    /// <summary>The position of the earliest message, if there is one.</summary>
    public long? First
    {
        get
        {
            lock (_lock)
            {
                return _held.Count > 0 ? _held.Keys[0] : null;
            }
        }
    }

    /// <summary>False when it is full. There is always room for a message that later ones have overtaken.</summary>
    public bool TryAdd(EventMessage message)
    {
        var position = message.Event.Position;
        var bytes = message.Event.CalculateSize();
        lock (_lock)
        {
            if (_bytes >= capacityBytes && position > _held.Keys[^1])
            {
                return false;
            }

            Remove(position);
            _held.Add(position, (message, bytes));
            _bytes += bytes;
        }

        _changes.Fire();
        return true;
    }

    public Event? Find(string logId, long position)
    {
        lock (_lock)
        {
            return _held.TryGetValue(position, out var held) && held.Message.LogId == logId ? held.Message.Event : null;
        }
    }

    /// <summary>The events that come after a position with no gap.</summary>
    public List<Event> After(string logId, long position)
    {
        var events = new List<Event>();
        while (Find(logId, position + events.Count + 1) is { } next)
        {
            events.Add(next);
        }

        return events;
    }

    public bool HasOtherLogThan(string logId)
    {
        lock (_lock)
        {
            return _held.Values.Any(held => held.Message.LogId != logId);
        }
    }

    public void DiscardOtherLogsThan(string logId) => Discard(message => message.LogId != logId);

    public void DiscardThrough(long position) => Discard(message => message.Event.Position <= position);

    private void Discard(Func<EventMessage, bool> isDone)
    {
        lock (_lock)
        {
            var done = _held.Where(one => isDone(one.Value.Message)).Select(one => one.Key).Reverse().ToList();
            done.ForEach(Remove);
        }

        _changes.Fire();
    }

    private void Remove(long position)
    {
        if (_held.Remove(position, out var held))
        {
            _bytes -= held.Bytes;
        }
    }
}
