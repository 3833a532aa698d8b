using MassTransit;
using Serilog;

namespace Plm.Platform.Events;

/// <summary>One connection of a <see cref="Broker"/>, which MassTransit opens again whenever it is lost.</summary>
internal sealed class BrokerConnection : IAsyncDisposable
{
    private const int UnsteadyMilliseconds = 60_000;

    private readonly CancellationTokenSource _stopping = new();
    private readonly ServiceProvider _container;
    private readonly ILogger _log;
    private long _unsteadyUntil;

    public BrokerConnection(Uri address, ILogger log)
    {
        _log = log;
        _container = new ServiceCollection().AddLogging().AddMassTransit(setup =>
        {
            setup.DisableUsageTelemetry();
            setup.UsingRabbitMq((_, rabbit) => Configure(rabbit, address));
        }).BuildServiceProvider();
        Bus = _container.GetRequiredService<IBusControl>();

        // A service works without its bus, so nothing waits here for the broker.
        Started = Task.Run(() => RetryAsync(Bus.StartAsync, _stopping.Token));
    }

    public IBusControl Bus { get; }

    public Task Started { get; }

    /// <summary>Opens further connections with the same settings. Null until the first attempt to connect.</summary>
    public RabbitMQ.Client.ConnectionFactory? Factory { get; private set; }

    /// <summary>Whether it has had to connect again in the last minute.</summary>
    public bool IsUnsteady => Environment.TickCount64 < Volatile.Read(ref _unsteadyUntil);

    /// <summary>Whether it has begun to read a queue whose name ends so, and all such are being read now.</summary>
    public bool IsReading(string nameEnd)
    {
        var queues = Bus.CheckHealth().Endpoints.Values
            .Where(queue => queue.InputAddress.AbsolutePath.EndsWith(nameEnd, StringComparison.Ordinal))
            .ToList();
        return queues.Count > 0 && queues.TrueForAll(queue => queue.Status == BusHealthStatus.Healthy);
    }

    /// <summary>MassTransit waits for a broker that is down, and gives up on one that refuses the password.</summary>
    public async Task RetryAsync(Func<CancellationToken, Task> work, CancellationToken cancellation)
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

    public async ValueTask DisposeAsync()
    {
        await _stopping.CancelAsync();
        await Started.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await Bus.StopAsync(TimeSpan.FromSeconds(3)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await _container.DisposeAsync();
        _stopping.Dispose();
    }

    private Task NoteAttemptAsync(RabbitMQ.Client.ConnectionFactory factory)
    {
        if (Factory is not null)
        {
            Volatile.Write(ref _unsteadyUntil, Environment.TickCount64 + UnsteadyMilliseconds);
        }

        Factory = factory;
        return Task.CompletedTask;
    }

    private void Configure(IRabbitMqBusFactoryConfigurator rabbit, Uri address)
    {
        rabbit.Host(address, host =>
        {
            host.OnRefreshConnectionFactory = NoteAttemptAsync;

            // Left to itself, MassTransit takes any certificate, and uses TLS only on port 5671.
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
