using System.Net.Mime;
using MassTransit;
using MassTransit.RabbitMqTransport;
using Plm.Platform.Telemetry;

namespace Plm.Platform.Events;

/// <summary>RabbitMQ. Only this and its connections know MassTransit.</summary>
internal sealed class Broker : IAsyncDisposable
{
    /// <summary>Ends the name of each quorum queue. Release 0.1.0 has taken the plain names for classic ones.</summary>
    private const string Replicated = ".replicated";

    /// <summary>Past this a follower's queue drops its oldest messages, and the log fills the gap.</summary>
    private const long FollowerQueueBytes = 256 * 1024 * 1024;

    private readonly Uri _address;
    private readonly BrokerConnection _receiving;
    private readonly SemaphoreSlim _replacing = new(1);
    private readonly Serilog.Core.Logger _log;
    private readonly Secrets _secrets;
    private readonly string _contentType;
    private BrokerConnection _sending;
    private BrokerConnection? _failed;
    private bool _hasWarned;

    public Broker(PlmOptions options)
    {
        _log = Logs.Create("bus", options);
        _secrets = new(options);
        _contentType = options.BusPlainJson ? MediaTypeNames.Application.Json : CloudEvent.ContentType;
        _address = new(options.Bus);
        _receiving = new(_address, _log);
        _sending = new(_address, _log);
    }

    /// <summary>Whether events arrive. A classic queue that is lost with its node does not count.</summary>
    public bool IsConnected => _receiving.IsReading(Replicated);

    public async Task PublishAsync(EventMessage message, CancellationToken cancellation)
    {
        var sending = await SendingAsync(cancellation);
        await sending.Started.WaitAsync(cancellation);
        try
        {
            await sending.Bus.Publish(
                message.Sign(_secrets),
                context =>
                {
                    context.TrySetRoutingKey(message.Event.Key);
                    context.ContentType = new(_contentType);
                },
                cancellation);
        }
        catch
        {
            Volatile.Write(ref _failed, sending);
            throw;
        }
    }

    public Task SubscribeAsync(
        string queue, string source, Func<EventMessage, Task> receive, Func<Task<bool>> isEarlierReleaseServing,
        CancellationToken cancellation)
    {
        var former = new FormerQueue(queue, isEarlierReleaseServing, _log);
        return Task.WhenAll(
            ConnectAsync(queue + Replicated, Listen, cancellation),
            new StuckQueueWatch(queue + Replicated, _receiving, _log).RunAsync(cancellation));

        void Listen(IRabbitMqReceiveEndpointConfigurator receiver)
        {
            receiver.SetQuorumQueue();
            receiver.SetQueueArgument("x-max-length-bytes", FollowerQueueBytes);

            // Replicas that shared the messages would each see gaps.
            receiver.SingleActiveConsumer = true;
            receiver.PrefetchCount = 8;
            receiver.DiscardFaultedMessages();
            receiver.DiscardSkippedMessages();
            receiver.Bind(EventBus.Exchange, binding =>
            {
                binding.ExchangeType = "topic";
                binding.RoutingKey = $"{source}.#";
            });
            receiver.Handler<CloudEvent>(HandleAsync);
        }

        async Task HandleAsync(ConsumeContext<CloudEvent> context)
        {
            if (EventMessage.Verify(context.Message, _secrets) is { } message && message.Event.Service == source)
            {
                await receive(message);
            }
            else
            {
                WarnOfForgery(queue + Replicated);
            }

            var connection = context.GetPayload<ConnectionContext>().Connection;
            await former.DeleteIfUnusedAsync(connection, context.CancellationToken);
        }
    }

    /// <summary>Senders may declare the classic queue themselves, so it stays beside the replicated one.</summary>
    public Task ReceiveAsync(string queue, Func<string, string, Task> handle, CancellationToken cancellation)
    {
        return Task.WhenAll(
            ConnectAsync(queue, Listen, cancellation),
            ConnectAsync(queue + Replicated, ListenReplicated, cancellation));

        void ListenReplicated(IRabbitMqReceiveEndpointConfigurator receiver)
        {
            receiver.SetQuorumQueue();
            Listen(receiver);
        }

        void Listen(IRabbitMqReceiveEndpointConfigurator receiver)
        {
            receiver.ConcurrentMessageLimit = 1;
            receiver.Handler<AnyMessage>(context =>
                handle(
                    context.ReceiveContext.Body.GetString(),
                    context.ReceiveContext.TransportHeaders.Get("MessageId", "")!));
        }
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(_receiving.DisposeAsync().AsTask(), _sending.DisposeAsync().AsTask());
        await _log.DisposeAsync();
        _replacing.Dispose();
    }

    /// <summary>
    /// A channel that first publishes while a lost node still counts as a queue's leader is refused for good, and
    /// MassTransit keeps such a channel. So a connection on which publishing has failed is replaced.
    /// </summary>
    private async Task<BrokerConnection> SendingAsync(CancellationToken cancellation)
    {
        await _replacing.WaitAsync(cancellation);
        try
        {
            if (Interlocked.Exchange(ref _failed, null) == _sending)
            {
                await _sending.DisposeAsync();
                _sending = new(_address, _log);
            }

            return _sending;
        }
        finally
        {
            _replacing.Release();
        }
    }

    private async Task ConnectAsync(
        string queue, Action<IRabbitMqReceiveEndpointConfigurator> configure, CancellationToken cancellation)
    {
        await _receiving.Started.WaitAsync(cancellation);
        await _receiving.RetryAsync(
            token => _receiving.Bus.ConnectReceiveEndpoint(queue, Set).Ready.WaitAsync(token), cancellation);

        void Set(IReceiveEndpointConfigurator receiver)
        {
            receiver.ConfigureConsumeTopology = false;
            receiver.PublishFaults = false;
            configure((IRabbitMqReceiveEndpointConfigurator)receiver);
        }
    }

    private void WarnOfForgery(string queue)
    {
        if (!Interlocked.Exchange(ref _hasWarned, true))
        {
            _log.Warning("A message on {Queue:l} is not signed with the service key. Such messages are ignored", queue);
        }
    }
}

/// <summary>Stands for any JSON object.</summary>
public sealed record AnyMessage;
