using MassTransit;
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

    public EventBus(string address)
    {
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
        _started = Task.Run(() => _bus.StartAsync(_stopping.Token));
    }

    public async Task PublishAsync(Event logged, CancellationToken cancellation)
    {
        await _started.WaitAsync(cancellation);
        await _bus.Publish(CloudEvent.Of(logged), context => context.TrySetRoutingKey(logged.Key), cancellation);
    }

    /// <summary>Calls back for each event of one service. Replicas that give one queue name share its events.</summary>
    public async Task SubscribeAsync(string queue, string source, Action onEvent, CancellationToken cancellation)
    {
        await _started.WaitAsync(cancellation);
        var endpoint = _bus.ConnectReceiveEndpoint(queue, receiver =>
        {
            if (receiver is IRabbitMqReceiveEndpointConfigurator rabbit)
            {
                rabbit.ConfigureConsumeTopology = false;
                rabbit.Bind(Exchange, binding => (binding.ExchangeType, binding.RoutingKey) = ("topic", $"{source}.#"));
            }

            receiver.Handler<CloudEvent>(context =>
            {
                if (context.Message.Source == CloudEvent.SourceOf(source))
                {
                    onEvent();
                }

                return Task.CompletedTask;
            });
        });
        await endpoint.Ready.WaitAsync(cancellation);
    }

    /// <summary>
    /// Hands over the body and id of each message that others put on a queue, one at a time. One whose handling fails
    /// goes to the queue of that name with _error added, with the reason in the header MT-Fault-Message.
    /// </summary>
    public async Task ReceiveAsync(string queue, Func<string, string, Task> handle, CancellationToken cancellation)
    {
        await _started.WaitAsync(cancellation);
        var endpoint = _bus.ConnectReceiveEndpoint(queue, receiver =>
        {
            (
                receiver.ConfigureConsumeTopology, receiver.PublishFaults,
                receiver.ConcurrentMessageLimit) = (false, false, 1);
            receiver.Handler<AnyMessage>(
                context =>
                    handle(
                        context.ReceiveContext.Body.GetString(),
                        context.ReceiveContext.TransportHeaders.Get("MessageId", "")!));
        });
        await endpoint.Ready.WaitAsync(cancellation);
    }

    public async ValueTask DisposeAsync()
    {
        await _stopping.CancelAsync();
        await _started.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await _bus.StopAsync(TimeSpan.FromSeconds(3)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await _container.DisposeAsync();
        _stopping.Dispose();
    }

    private static void Configure(IRabbitMqBusFactoryConfigurator rabbit, Uri address)
    {
        rabbit.Host(address);
        rabbit.UseRawJsonSerializer(RawSerializerOptions.AnyMessageType, isDefault: true);
        rabbit.Message<CloudEvent>(message => message.SetEntityName(Exchange));
        rabbit.Publish<CloudEvent>(exchange => exchange.ExchangeType = "topic");
        rabbit.DeployPublishTopology = true;
    }
}

/// <summary>Stands for any JSON object.</summary>
public sealed record AnyMessage;
