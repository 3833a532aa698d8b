using System.Collections.Immutable;
using Plm.Platform.Telemetry;

namespace Plm.Platform.Events;

/// <summary>Carries events between services: over RabbitMQ when given its address, and otherwise in memory.</summary>
public sealed class EventBus(PlmOptions options) : IAsyncDisposable
{
    public const string Exchange = "plm.events";

    private readonly Broker? _broker = options.Bus.Length > 0 ? new(options) : null;
    private ImmutableList<(string Source, Func<EventMessage, Task> Receive)> _inMemory = [];

    internal bool HasBroker => _broker is not null;

    /// <summary>Whether messages can be expected to come.</summary>
    internal bool IsConnected => _broker?.IsConnected ?? true;

    /// <summary>
    /// Hands over the body and id of each message that others put on a queue, one at a time. One whose handling fails
    /// goes to the queue of that name with _error added, with the reason in the header MT-Fault-Message. The same
    /// holds for the queue with .replicated added, which survives the loss of a broker node.
    /// </summary>
    public Task ReceiveAsync(string queue, Func<string, string, Task> handle, CancellationToken cancellation) =>
        _broker?.ReceiveAsync(queue, handle, cancellation) ?? Task.CompletedTask;

    public ValueTask DisposeAsync() => _broker?.DisposeAsync() ?? ValueTask.CompletedTask;

    internal async Task PublishAsync(EventMessage message, CancellationToken cancellation)
    {
        using var span = Tracing.Continue(message.Event, System.Diagnostics.ActivityKind.Producer);
        if (_broker is not null)
        {
            await _broker.PublishAsync(message, cancellation);
            return;
        }

        foreach (var subscriber in _inMemory.Where(one => one.Source == message.Event.Service))
        {
            await subscriber.Receive(message with { Event = message.Event.Clone() });
        }
    }

    /// <summary>
    /// Hands over each authentic message of one service. Of the replicas that give one queue name, one gets them all.
    /// The queue that release 0.1.0 had under that name is deleted once no replica of that release is serving.
    /// </summary>
    internal Task SubscribeAsync(
        string queue, string source, Func<EventMessage, Task> receive, Func<Task<bool>> isEarlierReleaseServing,
        CancellationToken cancellation)
    {
        if (_broker is not null)
        {
            return _broker.SubscribeAsync(queue, source, receive, isEarlierReleaseServing, cancellation);
        }

        ImmutableInterlocked.Update(ref _inMemory, all => all.Add((source, receive)));
        return Task.CompletedTask;
    }
}
