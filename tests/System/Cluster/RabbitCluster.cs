using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Plm.Standalone.Local;
using Plm.Standalone.Processes;
using Plm.Standalone.Servers;

namespace Plm.Tests.Cluster;

/// <summary>RabbitMQ nodes on loopback, behind one address that leads to the first node that is alive.</summary>
internal sealed class RabbitCluster : IAsyncDisposable
{
    private readonly string _secret = Guid.NewGuid().ToString("N");
    private readonly Workspace _workspace = new();
    private readonly TcpListener _balancer = new(IPAddress.Loopback, Ports.Pick());
    private readonly Supervisor _supervisor;
    private readonly int[] _ports;

    public RabbitCluster(int nodes)
    {
        _supervisor = new(_workspace.Folder, Console.Error.WriteLine, CancellationToken.None);
        _ports = [.. Enumerable.Range(0, nodes).Select(_ => Ports.Pick())];
    }

    public string Address => $"amqp://plm:{_secret}@{_balancer.LocalEndpoint}/";

    /// <summary>How many connections clients have opened.</summary>
    public int Connections { get; private set; }

    public async Task StartAsync()
    {
        var mapperPort = await PrivateRabbit.StartPortMapperAsync(_supervisor);
        await StartNodeAsync(0, mapperPort);
        await Task.WhenAll(Enumerable.Range(1, _ports.Length - 1).Select(node => StartNodeAsync(node, mapperPort)));
        _balancer.Start();
        _ = AcceptAsync();
    }

    /// <summary>Every client is connected to this node, and so it leads every queue.</summary>
    public async Task KillFirstNodeAsync()
    {
        var processId = await File.ReadAllTextAsync(FolderOf(0)["run/rabbitmq.pid"]);
        await Server.SignalAsync(int.Parse(processId, CultureInfo.InvariantCulture), "KILL");
        await UntilAsync("the node is gone", async () => !await Ports.AcceptsAsync(_ports[0], CancellationToken.None));
    }

    public async ValueTask DisposeAsync()
    {
        _balancer.Dispose();
        await _supervisor.DisposeAsync();
        _workspace.Dispose();
    }

    private static string NameOf(int node) => $"node{node}@localhost";

    private DataFolder FolderOf(int node) => new(_workspace.Folder[$"node{node}"]);

    /// <summary>Nothing starts it again when it dies. The first node founds the cluster, and the others join.</summary>
    private async Task StartNodeAsync(int node, int mapperPort)
    {
        var folder = FolderOf(node);
        var launch = PrivateRabbit.Configure(folder, _secret, _ports[node], mapperPort);
        launch.Environment["RABBITMQ_NODENAME"] = NameOf(node);
        launch.Environment["RABBITMQ_DIST_PORT"] = $"{_ports[node] + 1}";
        folder.WriteText("rabbitmq/.erlang.cookie", _secret);
        if (node > 0)
        {
            await File.AppendAllTextAsync(folder["rabbitmq/rabbitmq.conf"], $"""
                cluster_formation.peer_discovery_backend = classic_config
                cluster_formation.classic_config.nodes.1 = {NameOf(0)}
                cluster_formation.classic_config.nodes.2 = {NameOf(node)}

                """);
        }

        var process = new ChildProcess(launch, folder);
        _supervisor.OnStop(() => process.DisposeAsync().AsTask());
        await UntilAsync($"{NameOf(node)} listens", () => Ports.AcceptsAsync(_ports[node], CancellationToken.None));
    }

    /// <summary>Ends, by failing, when the listener is closed.</summary>
    private async Task AcceptAsync()
    {
        while (true)
        {
            var client = await _balancer.AcceptTcpClientAsync();
            Connections++;
            _ = ForwardAsync(client);
        }
    }

    private async Task ForwardAsync(TcpClient accepted)
    {
        using var client = accepted;
        client.NoDelay = true;
        foreach (var port in _ports)
        {
            using var node = new TcpClient { NoDelay = true };
            if (await Record.ExceptionAsync(() => node.ConnectAsync(IPAddress.Loopback, port)) is null)
            {
                await Task.WhenAny(
                    client.GetStream().CopyToAsync(node.GetStream()), node.GetStream().CopyToAsync(client.GetStream()));
                return;
            }
        }
    }
}
