using System.Net;
using Plm.Platform.Hosting;
using Plm.Standalone;
using Plm.Standalone.Local;

namespace Plm.Cli.Operations;

internal static class ServeCommand
{
    public const int DefaultPort = 5080;

    public static void AddTo(Command root) => Verb.Add(root, "serve", "Run the server until Ctrl-C.", verb =>
    {
        var cluster = verb.Flag("--cluster", "Run each service as a process of its own, on RabbitMQ and Redis.");
        var replicas = verb.Number("--replicas", "The processes for each service in a cluster. By default 1.");
        var listen = verb.Text("--listen", "The IP address to serve on. By default 127.0.0.1.");
        var port = Port(verb);
        return run =>
        {
            if (run[replicas] is < 1 or > 4 || (run[replicas] > 1 && !run[cluster]))
            {
                throw new UsageException("--replicas takes 1 to 4, and needs --cluster.");
            }

            var address = IPAddress.TryParse(run.Has(listen) ? run[listen] : "127.0.0.1", out var parsed)
                ? parsed
                : throw new UsageException("--listen takes an IP address, such as 0.0.0.0.");
            var settings = new ServeSettings(
                run.Folder, address, port(run) ?? DefaultPort, run[cluster], (int)(run[replicas] ?? 1));
            return ServeAsync(run, settings, _ => Task.FromResult(true));
        };
    });

    public static Func<Run, int?> Port(Verb verb)
    {
        var port = verb.Number("--port", $"The HTTP port. gRPC is on the next. By default {DefaultPort}.");
        return run => run[port] is null or (> 0 and < IPEndPoint.MaxPort)
            ? (int?)run[port]
            : throw new UsageException($"--port takes 1 to {IPEndPoint.MaxPort - 1}.");
    }

    /// <summary>Starts a server, does some work with it, and serves until stopped unless that says not to.</summary>
    public static async Task ServeAsync(Run run, ServeSettings settings, Func<ServerAddresses, Task<bool>> first)
    {
        using var stop = new StopSignal();
        try
        {
            run.Tell($"Starting in {settings.Folder.Root} ...");
            await using var server = await StandaloneServer.StartAsync(settings, run.Tell, stop.Token);
            var addresses = settings.Folder.Addresses!;
            if (await first(addresses))
            {
                run.Out.Line($"ready {addresses.Url} (gRPC on port {settings.Port + 1})");
                run.Out.Flush();
                await Task.Delay(Timeout.Infinite, stop.Token);
            }
        }
        catch (OperationCanceledException) when (stop.Token.IsCancellationRequested)
        {
            run.Tell("Stopped.");
        }
    }
}
