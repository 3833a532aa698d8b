using System.Globalization;
using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.Hosting;
using Serilog;
using Serilog.Events;

namespace Plm.Platform.Hosting;

/// <summary>The ports and logging that the services and the gateway share.</summary>
public static class WebHost
{
    public static WebApplicationBuilder CreateBuilder(string name, PlmOptions options)
    {
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            var address = IPAddress.Parse(options.Listen);
            kestrel.AddServerHeader = false;

            // Each gRPC service sets its own limit on messages.
            kestrel.Limits.MaxRequestBodySize = null;
            kestrel.Listen(address, options.GrpcPort, port => port.Protocols = HttpProtocols.Http2);
            if (options.HttpPort > 0)
            {
                kestrel.Listen(address, options.HttpPort, port => port.Protocols = HttpProtocols.Http1);
            }
        });
        ILogger log = CreateLog(name);
        builder.Services
            .AddSerilog(log, dispose: true)
            .AddSingleton(log)
            .AddSingleton(options)
            .AddSingleton(options.Limits)
            .AddSingleton(TimeProvider.System)
            .AddSingleton<Secrets>()
            .AddSingleton<Peers>()
            .AddSingleton<IHostLifetime, OwnedLifetime>()
            .Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(5))
            .AddRouting();
        return builder;
    }

    /// <summary>Serves until SIGTERM or Ctrl-C.</summary>
    public static async Task RunAsync(Func<PlmOptions, CancellationToken, Task<WebApplication>> start)
    {
        using var stop = new StopSignal();
        await using var app = await start(PlmOptions.FromEnvironment(), stop.Token);
        await app.WaitForShutdownAsync(stop.Token);
    }

    private static Serilog.Core.Logger CreateLog(string name) => new LoggerConfiguration()
        .MinimumLevel.Override("Microsoft", LogEventLevel.Warning)
        .MinimumLevel.Override("Microsoft.Extensions.Diagnostics.HealthChecks", LogEventLevel.Fatal)
        .MinimumLevel.Override("Grpc", LogEventLevel.Warning)
        .MinimumLevel.Override("Yarp", LogEventLevel.Error)
        .Enrich.WithProperty("Service", name)
        .WriteTo.Console(
            outputTemplate: "{Timestamp:O} {Level:u3} {Service}: {Message:j}{NewLine}{Exception}",
            formatProvider: CultureInfo.InvariantCulture,
            standardErrorFromLevel: LogEventLevel.Verbose)
        .CreateLogger();

    /// <summary>Leaves signals to whoever started the host, which may be stopping several in order.</summary>
    private sealed class OwnedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
