using System.Net;
using Microsoft.AspNetCore.Builder;
using Plm.Gateway;
using Plm.Platform.Events;
using Plm.Platform.Telemetry;
using Plm.Standalone.Backups;
using Plm.Standalone.Local;
using Plm.Standalone.Processes;
using Plm.Standalone.Servers;

namespace Plm.Standalone;

/// <summary>How to serve. HTTP is on the port and gRPC on the next. Replicas need a cluster.</summary>
public sealed record ServeSettings(
    DataFolder Folder, IPAddress Listen, int Port, bool Cluster = false, int Replicas = 1)
{
    /// <summary>Limits, sign-in, and any servers that exist already and so need not be started.</summary>
    public PlmOptions Options { get; init; } = PlmOptions.FromEnvironment();

    /// <summary>Replaces parts of each service, such as its clock. Not for a cluster.</summary>
    public Action<IServiceCollection> Compose { get; init; } = _ => { };
}

/// <summary>The whole system on one machine: in this process, or as a process for each service.</summary>
public sealed class StandaloneServer : IAsyncDisposable
{
    private readonly ServeSettings _settings;
    private readonly Supervisor _supervisor;

    private StandaloneServer(ServeSettings settings, Supervisor supervisor)
    {
        _settings = settings;
        _supervisor = supervisor;
    }

    public static async Task<StandaloneServer> StartAsync(
        ServeSettings settings, Action<string> report, CancellationToken cancellation)
    {
        var server = new StandaloneServer(settings, new Supervisor(settings.Folder, report, cancellation));
        try
        {
            await server.StartAsync();
            return server;
        }
        catch
        {
            await server.DisposeAsync();
            throw;
        }
    }

    public ValueTask DisposeAsync() => _supervisor.DisposeAsync();

    private async Task StartAsync()
    {
        var folder = _settings.Folder;
        _supervisor.OnStop(folder.Lock().Dispose);
        File.Delete(folder["server.json"]);
        await RequirePortsAsync();
        var options = await StartServersAsync(folder.EnsureSecrets());
        var replicas = new List<(ServiceModule Module, string Name, int Port)>();
        foreach (var module in Modules.All)
        {
            for (var number = 1; number <= _settings.Replicas; number++)
            {
                replicas.Add((module, $"{module.Name}-{number}", Ports.Pick()));
            }
        }

        options = options with
        {
            Services = replicas.GroupBy(replica => replica.Module.Name, replica => $"127.0.0.1:{replica.Port}")
                .ToDictionary(service => service.Key, service => string.Join(',', service)),
        };
        var gateway = new PlmOptions
        {
            Listen = $"{_settings.Listen}",
            HttpPort = _settings.Port,
            GrpcPort = _settings.Port + 1,
            Services = options.Services,
            Limits = options.Limits,
            MetricsPort = _settings.Options.MetricsPort,
            JsonLogs = options.JsonLogs,
            Traces = options.Traces,
            OpenId = new() { Authority = options.OpenId.Authority },
        };
        var services = replicas.ConvertAll(
            replica => (replica.Module, replica.Name, options with { GrpcPort = replica.Port }));
        await (_settings.Cluster ? StartProcessesAsync(services, gateway) : StartHostsAsync(services, gateway));
        folder.IsAuditSealed = true;
        folder.Write("server.json", new ServerAddresses(
            UrlOf(gateway.HttpPort),
            UrlOf(gateway.GrpcPort),
            options.Services,
            options.Database,
            options.Bus,
            options.Redis));
        folder.Write(Installation.Settings, options);
        _supervisor.OnStop(() => File.Delete(folder["server.json"]));
    }

    /// <summary>Waits a little, since the gateway of a cluster that was killed may still be stopping.</summary>
    private async Task RequirePortsAsync()
    {
        int[] ports = [_settings.Port, _settings.Port + 1];
        Array.ForEach(ports, port => Ports.Claim(port));
        var attempts = File.Exists(_settings.Folder["run/gateway.pid"]) ? 50 : 1;
        while (Array.Find(ports, port => !Ports.IsFree(_settings.Listen, port)) is > 0 and var busy)
        {
            attempts--;
            if (attempts == 0)
            {
                throw new StartupException(
                    $"Port {busy} on {_settings.Listen} is in use, or not yours to use. Choose another with --port; "
                    + "the server needs it and the next.");
            }

            await Task.Delay(TimeSpan.FromMilliseconds(200), _supervisor.Cancellation);
        }
    }

    private async Task<PlmOptions> StartServersAsync(FolderSecrets secrets)
    {
        var given = _settings.Options;
        return _settings.Folder.Complete(given) with
        {
            Listen = "127.0.0.1",
            HttpPort = 0,
            MetricsPort = 0,
            TlsFolder = "",
            Database = given.Database.Length > 0
                ? given.Database
                : await new PrivatePostgres(_supervisor, secrets.PostgresPassword).StartAsync(),
            Redis = given.Redis.Length > 0 ? given.Redis : await StartRedisAsync(secrets.RedisPassword),
            Bus = given.Bus.Length > 0 || !_settings.Cluster
                ? given.Bus
                : await PrivateRabbit.StartAsync(_supervisor, secrets.RabbitPassword),
        };
    }

    private async Task<string> StartRedisAsync(string password) => _settings.Cluster
        ? await PrivateRedis.StartAsync(_supervisor, password)
        : PrivateRedis.StartEmbedded(_supervisor, password);

    private async Task StartHostsAsync(
        List<(ServiceModule Module, string Name, PlmOptions Options)> services, PlmOptions gateway)
    {
        if (Tracing.Start("plm", gateway) is { } tracing)
        {
            _supervisor.OnStop(tracing.Dispose);
        }

        var budget = new MemoryBudget(services[0].Options.Limits);
        var bus = new EventBus(services[0].Options);
        _supervisor.OnStop(() => bus.DisposeAsync().AsTask());
        foreach (var (module, _, options) in services)
        {
            StopWithServer(await ServiceHost.StartAsync(module, options, Compose, _supervisor.Cancellation));
        }

        StopWithServer(await GatewayHost.StartAsync(gateway, _supervisor.Cancellation));

        void Compose(IServiceCollection container) =>
            _settings.Compose(container.AddSingleton(bus).AddSingleton(budget));
    }

    private void StopWithServer(WebApplication host) => _supervisor.OnStop(async () =>
    {
        await host.StopAsync();
        await host.DisposeAsync();
    });

    private async Task StartProcessesAsync(
        List<(ServiceModule Module, string Name, PlmOptions Options)> services, PlmOptions gateway)
    {
        await _supervisor.StartAsync(services.Select(service => (
            ServiceLaunch.Of(service.Name, service.Module.GetType().Assembly, service.Options),
            (Func<Task<bool>>)(() => Ports.AcceptsAsync(service.Options.GrpcPort, _supervisor.Cancellation)))));
        await _supervisor.StartAsync(
            (ServiceLaunch.Of("gateway", typeof(GatewayHost).Assembly, gateway), IsReadyAsync));
    }

    private async Task<bool> IsReadyAsync()
    {
        try
        {
            using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
            using var answer = await http.GetAsync(
                new Uri($"{UrlOf(_settings.Port)}/readyz"), _supervisor.Cancellation);
            return answer.IsSuccessStatusCode;
        }
        catch (HttpRequestException)
        {
            return false;
        }
    }

    private string UrlOf(int port)
    {
        var everywhere = _settings.Listen.Equals(IPAddress.Any) || _settings.Listen.Equals(IPAddress.IPv6Any);
        return $"http://{new IPEndPoint(everywhere ? IPAddress.Loopback : _settings.Listen, port)}";
    }
}
