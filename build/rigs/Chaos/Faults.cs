using System.Net.Sockets;
using RabbitMQ.Client;
using StackExchange.Redis;

namespace Plm.Rigs.Chaos;

/// <summary>Does harm to the processes that the rig's own server started, and to nothing else.</summary>
internal sealed class Faults(ToolServer server, int seed)
{
    private static readonly string[] Queues =
    [
        "plm.lifecycle.versioning.replicated", "plm.change.versioning.replicated", "plm.workflow.versioning.replicated",
    ];

    private readonly Random _random = new(seed);
    private readonly Queue<(string Harm, string Target)> _deck = [];

    public List<string> Done { get; } = [];

    /// <summary>Deals every harm to every target once, in a shuffled order, before any comes again.</summary>
    public async Task HarmClusterAsync()
    {
        if (_deck.Count == 0)
        {
            string[] targets = [.. ApiCatalog.Services, "gateway", "postgres", "rabbitmq", "redis"];
            (string, string)[] cards =
            [
                .. "kill pause pause restart".Split(' ').SelectMany(_ => targets, (harm, target) => (harm, target)),
                .. Queues.Select(queue => ("delete", queue)), ("empty", "redis"), ("empty", "redis"),
            ];
            _random.Shuffle(cards);
            Array.ForEach(cards, _deck.Enqueue);
        }

        var (harm, target) = _deck.Dequeue();
        var replica = _random.Next(2);
        var pause = _random.Next(500, 2000);
        var child = ApiCatalog.Services.Contains(target) ? $"{target}-{replica + 1}" : target;
        if (await (harm is "delete" or "empty" ? LoseDataAsync(target) : SignalAsync(harm, child, pause)))
        {
            Done.Add($"{harm} {target}");

            // A replica gets back before the next goes, or a small machine would do nothing but start them.
            await Task.Delay(harm is "kill" or "restart" ? 1500 : 500);
            await (
                child == target
                    ? Task.CompletedTask
                    : AwaitPortAsync(server.Addresses.Services[target].Split(',')[replica]));
        }
    }

    public async Task KillServerAsync()
    {
        await Task.Delay(_random.Next(4000, 8000));
        await server.StopAsync("KILL");
        Done.Add("kill server");
        await server.StartAsync();
    }

    private static async Task AwaitPortAsync(string address)
    {
        for (var attempt = 0; attempt < 100; attempt++, await Task.Delay(200))
        {
            using var client = new TcpClient();
            var connecting = client.ConnectAsync(System.Net.IPEndPoint.Parse(address));
            await connecting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (connecting.IsCompletedSuccessfully)
            {
                return;
            }
        }
    }

    private async Task<bool> SignalAsync(string harm, string child, int pause)
    {
        if (server.ChildId(child) is not { } id)
        {
            return false;
        }

        // PostgreSQL's work is done by its own children, and its fast shutdown is SIGINT.
        int[] family =
        [
            id,
            .. child == "postgres"
                ? File.ReadAllText($"/proc/{id}/task/{id}/children").Split(' ', StringSplitOptions.RemoveEmptyEntries)
                    .Select(int.Parse)
                : [],
        ];
        await (
            harm == "restart"
                ? ToolServer.SignalAsync(child == "postgres" ? "INT" : "TERM", id)
                : ToolServer.SignalAsync(harm == "kill" ? "KILL" : "STOP", family));
        if (harm == "pause")
        {
            await Task.Delay(pause);
            await ToolServer.SignalAsync("CONT", family);
        }

        return true;
    }

    /// <summary>False when that server is itself down.</summary>
    private async Task<bool> LoseDataAsync(string target)
    {
        try
        {
            if (target == "redis")
            {
                await using var redis =
                    await ConnectionMultiplexer.ConnectAsync($"{server.Addresses.Redis},allowAdmin=true");
                await redis.GetServers()[0].FlushAllDatabasesAsync();
                return true;
            }

            await using var broker =
                await new ConnectionFactory { Uri = new(server.Addresses.Bus) }.CreateConnectionAsync();
            await (await broker.CreateChannelAsync()).QueueDeleteAsync(target, ifUnused: false, ifEmpty: false);
            return true;
        }
        catch (Exception failure) when (
            failure is RedisException or IOException or RabbitMQ.Client.Exceptions.RabbitMQClientException)
        {
            return false;
        }
    }
}
