using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.Hosting;
using Plm.Platform.Telemetry;
using Serilog;

namespace Plm.Platform.Hosting;

/// <summary>The ports and logging that the services and the gateway share.</summary>
public static class WebHost
{
    public static WebApplicationBuilder CreateBuilder(string name, PlmOptions options, bool isPublic = false)
    {
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            var address = IPAddress.Parse(options.Listen);
            kestrel.AddServerHeader = false;

            // Each gRPC service sets its own limit on messages.
            kestrel.Limits.MaxRequestBodySize = null;

            // A call that is refused before all of it has arrived is remembered for five seconds, and with twice this
            // many a connection takes no new calls. The gateway's connections carry every user's.
            kestrel.Limits.Http2.MaxStreamsPerConnection = 2000;
            kestrel.Listen(address, options.GrpcPort, port =>
            {
                port.Protocols = HttpProtocols.Http2;
                if (options.TlsFolder.Length > 0 && !isPublic)
                {
                    port.UseHttps(new HttpsConnectionAdapterOptions
                    {
                        ServerCertificate = PeerConnections.CertificateOf(options),
                        HandshakeTimeout = PeerConnections.HandshakeTimeout,
                    });
                }
            });
            foreach (var plain in new[] { options.HttpPort, options.MetricsPort }.Except([0]))
            {
                kestrel.Listen(address, plain, port => port.Protocols = HttpProtocols.Http1);
            }
        });

        ILogger log = Logs.Create(name, options);
        builder.Services
            .AddSerilog(log, dispose: true)
            .AddSingleton(log)
            .AddSingleton(options)
            .AddSingleton(options.Limits)
            .AddSingleton(TimeProvider.System)
            .AddSingleton<Secrets>()
            .AddSingleton<Peers>()
            .AddSingleton<IHostLifetime, OwnedLifetime>()
            .Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(options.DrainSeconds))
            .AddRouting()
            .AddMetricsOf(options);
        return builder;
    }

    /// <summary>Serves until SIGTERM or Ctrl-C.</summary>
    public static async Task RunAsync(string name, Func<PlmOptions, CancellationToken, Task<WebApplication>> start)
    {
        using var stop = new StopSignal();
        var options = PlmOptions.FromEnvironment();
        using var tracing = Tracing.Start(name, options);
        try
        {
            await using var app = await start(options, stop.Token);
            await app.WaitForShutdownAsync(stop.Token);
        }
        catch (Exception failure) when (failure is InvalidOperationException || stop.Token.IsCancellationRequested)
        {
            // What an operator can mend is told in one line, and being stopped while waiting is no failure.
            await using var log = Logs.Create(name, options);
            log.Warning("Did not start: {Reason:l} {Cause:l}", failure.Message, failure.InnerException?.Message ?? "");
            Environment.ExitCode = stop.Token.IsCancellationRequested ? 0 : 1;
        }
    }

    /// <summary>Liveness looks at nothing but the process itself.</summary>
    public static void MapProbes(this WebApplication app)
    {
        app.MapHealthChecks("/healthz", new HealthCheckOptions { Predicate = _ => false });
        app.MapHealthChecks("/readyz");
        app.MapGrpcHealthChecksService();
        app.ServeMetrics();
    }

    /// <summary>Leaves signals to whoever started the host, which may be stopping several in order.</summary>
    private sealed class OwnedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
