using MassTransit;
using Plm.Platform.Telemetry;
using Event = Plm.Common.V1.Event;

namespace Plm.Platform.Events;

/// <summary>The one place that knows MassTransit: RabbitMQ when given its address, and otherwise memory.</summary>
public sealed class EventBus : IAsyncDisposable
{
    public const string Exchange = "plm.events";

    private readonly CancellationTokenSource _stopping = new();
    private readonly ServiceProvider _container;
    private readonly IBusControl _bus;
    private readonly Task _started;
    private readonly Serilog.Core.Logger _log;

    public EventBus(PlmOptions options)
    {
        var address = options.Bus;
        _log = Logs.Create("bus", options);
        _container = new ServiceCollection().AddLogging().AddMassTransit(setup =>
        {
            setup.DisableUsageTelemetry();
            if (address.Length == 0)
            {
                setup.UsingInMemory();
            }
            else
            {
                setup.UsingRabbitMq((_, rabbit) => Configure(rabbit, new Uri(address)));
            }
        }).BuildServiceProvider();
        _bus = _container.GetRequiredService<IBusControl>();

        // A service works without its bus, so nothing waits here for the broker.
        _started = Task.Run(() => RetryAsync(_bus.StartAsync, _stopping.Token));
    }

    public async Task PublishAsync(Event logged, CancellationToken cancellation)
    {
        await _started.WaitAsync(cancellation);
        using var span = Tracing.Continue(logged, System.Diagnostics.ActivityKind.Producer);
        await _bus.Publish(CloudEvent.Of(logged), context => context.TrySetRoutingKey(logged.Key), cancellation);
    }

    /// <summary>Calls back for each event of one service. Replicas that give one queue name share its events.</summary>
    public async Task SubscribeAsync(string queue, string source, Action onEvent, CancellationToken cancellation)
    {
        await ConnectAsync(queue, receiver =>
        {
            if (receiver is IRabbitMqReceiveEndpointConfigurator rabbit)
            {
                rabbit.ConfigureConsumeTopology = false;
                rabbit.Bind(Exchange, binding =>
                {
                    binding.ExchangeType = "topic";
                    binding.RoutingKey = $"{source}.#";
                });
            }

            receiver.Handler<CloudEvent>(context =>
            {
                if (context.Message.Source == CloudEvent.SourceOf(source))
                {
                    onEvent();
                }

                return Task.CompletedTask;
            });
        }, cancellation);
    }

    /// <summary>
    /// Hands over the body and id of each message that others put on a queue, one at a time. One whose handling fails
    /// goes to the queue of that name with _error added, with the reason in the header MT-Fault-Message.
    /// </summary>
    public async Task ReceiveAsync(string queue, Func<string, string, Task> handle, CancellationToken cancellation)
    {
        await ConnectAsync(queue, receiver =>
        {
            receiver.ConfigureConsumeTopology = false;
            receiver.PublishFaults = false;
            receiver.ConcurrentMessageLimit = 1;
            receiver.Handler<AnyMessage>(context =>
                handle(
                    context.ReceiveContext.Body.GetString(),
                    context.ReceiveContext.TransportHeaders.Get("MessageId", "")!));
        }, cancellation);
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
        string queue, Action<IReceiveEndpointConfigurator> configure, CancellationToken cancellation)
    {
        await _started.WaitAsync(cancellation);
        await RetryAsync(token => _bus.ConnectReceiveEndpoint(queue, configure).Ready.WaitAsync(token), cancellation);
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
        rabbit.Message<CloudEvent>(message => message.SetEntityName(Exchange));
        rabbit.Publish<CloudEvent>(exchange => exchange.ExchangeType = "topic");
        rabbit.DeployPublishTopology = true;
    }
}

/// <summary>Stands for any JSON object.</summary>
public sealed record AnyMessage;
