using System.Net.Mime;
using MassTransit;
using MassTransit.RabbitMqTransport;
using Plm.Platform.Telemetry;

namespace Plm.Platform.Events;

/// <summary>RabbitMQ, and the one place that knows MassTransit.</summary>
internal sealed class Broker : IAsyncDisposable
{
    /// <summary>Ends the name of each quorum queue. Release 0.1.0 has taken the plain names for classic ones.</summary>
    private const string Replicated = ".replicated";

    /// <summary>Past this a follower's queue drops its oldest messages, and the log fills the gap.</summary>
    private const long FollowerQueueBytes = 256 * 1024 * 1024;

    private readonly CancellationTokenSource _stopping = new();
    private readonly ServiceProvider _container;
    private readonly IBusControl _bus;
    private readonly Task _started;
    private readonly Serilog.Core.Logger _log;
    private readonly Secrets _secrets;
    private readonly string _contentType;
    private bool _hasWarned;

    public Broker(PlmOptions options)
    {
        _log = Logs.Create("bus", options);
        _secrets = new(options);
        _contentType = options.BusPlainJson ? MediaTypeNames.Application.Json : CloudEvent.ContentType;
        _container = new ServiceCollection().AddLogging().AddMassTransit(setup =>
        {
            setup.DisableUsageTelemetry();
            setup.UsingRabbitMq((_, rabbit) => Configure(rabbit, new Uri(options.Bus)));
        }).BuildServiceProvider();
        _bus = _container.GetRequiredService<IBusControl>();

        // A service works without its bus, so nothing waits here for the broker.
        _started = Task.Run(() => RetryAsync(_bus.StartAsync, _stopping.Token));
    }

    public bool IsConnected => _started.IsCompletedSuccessfully && _bus.CheckHealth().Status == BusHealthStatus.Healthy;

    public async Task PublishAsync(EventMessage message, CancellationToken cancellation)
    {
        await _started.WaitAsync(cancellation);
        await _bus.Publish(
            message.Sign(_secrets),
            context =>
            {
                context.TrySetRoutingKey(message.Event.Key);
                context.ContentType = new(_contentType);
            },
            cancellation);
    }

    public Task SubscribeAsync(
        string queue, string source, Func<EventMessage, Task> receive, Func<Task<bool>> isEarlierReleaseServing,
        CancellationToken cancellation)
    {
        var former = new FormerQueue(queue, isEarlierReleaseServing, _log);
        return ConnectAsync(queue + Replicated, Listen, cancellation);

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
        await _stopping.CancelAsync();
        await _started.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await _bus.StopAsync(TimeSpan.FromSeconds(3)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await _container.DisposeAsync();
        await _log.DisposeAsync();
        _stopping.Dispose();
    }

    private async Task ConnectAsync(
        string queue, Action<IRabbitMqReceiveEndpointConfigurator> configure, CancellationToken cancellation)
    {
        await _started.WaitAsync(cancellation);
        await RetryAsync(token => _bus.ConnectReceiveEndpoint(queue, Set).Ready.WaitAsync(token), cancellation);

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

    /// <summary>MassTransit waits for a broker that is down, and gives up on one that refuses the password.</summary>
    private async Task RetryAsync(Func<CancellationToken, Task> work, CancellationToken cancellation)
    {
        while (true)
        {
            try
            {
                await work(cancellation);
                return;
            }
            catch (Exception failure) when (!cancellation.IsCancellationRequested)
            {
                _log.Warning("The broker cannot be used, and will be tried again: {Reason:l}", failure.Message);
            }

            await Task.Delay(TimeSpan.FromSeconds(10), cancellation);
        }
    }

    private static void Configure(IRabbitMqBusFactoryConfigurator rabbit, Uri address)
    {
        // Left to itself, MassTransit takes any certificate, and uses TLS only on port 5671.
        rabbit.Host(address, host =>
        {
            if (address.Scheme == "amqps" || address.Port == 5671)
            {
                host.UseSsl(
                    tls => tls.EnforcePolicyErrors(System.Net.Security.SslPolicyErrors.RemoteCertificateChainErrors));
            }
        });
        rabbit.UseRawJsonSerializer(RawSerializerOptions.AnyMessageType, isDefault: true);
        rabbit.Message<CloudEvent>(message => message.SetEntityName(EventBus.Exchange));
        rabbit.Publish<CloudEvent>(exchange => exchange.ExchangeType = "topic");
        rabbit.DeployPublishTopology = true;
    }
}

/// <summary>Stands for any JSON object.</summary>
public sealed record AnyMessage;
