using Npgsql;
using Plm.Platform.Events;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;
using static Plm.Tests.Cluster.BusTests;

namespace Plm.Tests.Cluster;

/// <summary>Each test has a broker and a server to itself.</summary>
[Collection(typeof(OwnCluster))]
public sealed class OwnBrokerTests
{
    private static readonly string[] Followers = ["lifecycle", "change", "workflow"];

    [Fact]
    public async Task Events_go_on_coming_from_the_bus_when_one_node_in_three_is_lost()
    {
        await using var broker = new RabbitCluster(nodes: 3);
        await broker.StartAsync();
        using var workspace = new Workspace();
        await using var server = await Server.HostAsync(workspace, new() { Bus = broker.Address });
        var scene = new Scene(server);
        await AwaitEventsFromBusAsync(scene);

        await broker.KillFirstNodeAsync();
        await scene.CreateAsync("A");
        await scene.SetStateAsync("A", "released");
        await AwaitEventsFromBusAsync(scene);

        var before = await TotalsAsync(scene, "lifecycle");
        for (var part = 0; part < 20; part++)
        {
            await scene.CreateAsync($"P{part}");
            await scene.SetStateAsync($"P{part}", "released");
        }

        var after = await TotalsAsync(scene, "lifecycle");
        var (fromBus, fromLog) = (after.Bus - before.Bus, after.Log - before.Log);
        Assert.True(fromBus > 5 * fromLog, $"{fromBus} events came from the bus, and {fromLog} from the log.");
        Assert.Equal("created set-state", await scene.CausesAsync("A"));
    }

    [Fact]
    public async Task A_queue_of_the_release_before_goes_with_its_last_replica_whatever_its_type()
    {
        await using var broker = new RabbitCluster(nodes: 1);
        await broker.StartAsync();
        using var workspace = new Workspace();
        await using var server = await Server.HostAsync(workspace, new() { Bus = broker.Address });
        var scene = new Scene(server);
        await using var connection = await ConnectAsync(scene);
        await using var channel = await connection.CreateChannelAsync();
        await using var oldReplica =
            new NpgsqlConnection($"{server.Addresses.Database};Pooling=false;Application Name=plm-lifecycle");
        await oldReplica.OpenAsync();
        await DeclareAsync(channel, "plm.lifecycle.versioning", "quorum");
        var consumer = await channel.BasicConsumeAsync(
            "plm.lifecycle.versioning", autoAck: true, new AsyncEventingBasicConsumer(channel));
        await DeclareAsync(channel, "plm.change.versioning", "classic");
        await DeclareAsync(channel, "plm.workflow.versioning", "quorum");

        await CreateUntilAsync(scene, "the queues that nothing reads are deleted", async () =>
            !await ExistsAsync(connection, "plm.change.versioning")
            && !await ExistsAsync(connection, "plm.workflow.versioning"));
        Assert.True(await ExistsAsync(connection, "plm.lifecycle.versioning"));

        await channel.BasicCancelAsync(consumer);
        await oldReplica.CloseAsync();
        await CreateUntilAsync(scene, "the last queue is deleted", async () =>
            !await ExistsAsync(connection, "plm.lifecycle.versioning"));
    }

    [Fact]
    public async Task Messages_can_be_labeled_as_plain_json_and_are_still_followed()
    {
        await using var broker = new RabbitCluster(nodes: 1);
        await broker.StartAsync();
        using var workspace = new Workspace();
        await using var server = await Server.HostAsync(workspace, new() { Bus = broker.Address, BusPlainJson = true });
        var scene = new Scene(server);
        await using var connection = await ConnectAsync(scene);
        await using var channel = await connection.CreateChannelAsync();
        await channel.ExchangeDeclareAsync("plm.events", ExchangeType.Topic, durable: true);
        var tap = await channel.QueueDeclareAsync();
        await channel.QueueBindAsync(tap, "plm.events", "versioning.created.part");

        await AwaitEventsFromBusAsync(scene);

        var message = await channel.BasicGetAsync(tap, autoAck: true);
        Assert.Equal("application/json", message.BasicProperties.ContentType);
    }

    [Fact]
    public async Task A_followers_queue_that_cannot_be_read_is_declared_afresh()
    {
        await using var broker = new RabbitCluster(nodes: 1);
        await broker.StartAsync();
        await using var connection = await new ConnectionFactory { Uri = new(broker.Address) }.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync();
        await DeclareAsync(channel, "plm.lifecycle.versioning.replicated", "classic");
        using var workspace = new Workspace();

        await using var server = await Server.HostAsync(workspace, new() { Bus = broker.Address });

        var scene = new Scene(server);
        await scene.CreateAsync("A");
        await UntilAsync("the queue is read", async () =>
        {
            await using var asking = await connection.CreateChannelAsync();
            var readers = 0u;
            await Record.ExceptionAsync(async () =>
                readers = await asking.ConsumerCountAsync("plm.lifecycle.versioning.replicated"));
            return readers > 0;
        });
        await AwaitEventsFromBusAsync(scene);
    }

    [Fact]
    public async Task A_connection_whose_message_was_refused_is_replaced()
    {
        await using var broker = new RabbitCluster(nodes: 1);
        await broker.StartAsync();
        await using var bus = new EventBus(new() { Bus = broker.Address, ServiceKey = new('k', 32) });
        var message = new EventMessage("log", new() { Service = "probe", Key = "probe.made.thing", Time = new() });
        await bus.PublishAsync(message, default);
        await using var connection = await new ConnectionFactory { Uri = new(broker.Address) }.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync();
        var refusing = await channel.QueueDeclareAsync(
            "", durable: false, exclusive: true, autoDelete: false,
            new Dictionary<string, object> { ["x-max-length"] = 0, ["x-overflow"] = "reject-publish" });
        await channel.QueueBindAsync(refusing, "plm.events", "#");
        await UntilAsync("the bus has its two connections", () => Task.FromResult(broker.Connections == 3));

        using var timeout = new CancellationTokenSource(TimeSpan.FromSeconds(1));
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => bus.PublishAsync(message, timeout.Token));
        await channel.QueueDeleteAsync(refusing);
        await bus.PublishAsync(message, default);
        await bus.PublishAsync(message, default);

        Assert.Equal(4, broker.Connections);
    }

    private static Task<QueueDeclareOk> DeclareAsync(IChannel channel, string queue, string type) =>
        channel.QueueDeclareAsync(
            queue, durable: true, exclusive: false, autoDelete: false,
            new Dictionary<string, object> { ["x-queue-type"] = type });

    /// <summary>Waits until each follower has taken an event from the bus that is logged from now on.</summary>
    private static async Task AwaitEventsFromBusAsync(Scene scene)
    {
        foreach (var service in Followers)
        {
            await AwaitRestAsync(scene, service);
            var before = await TotalsAsync(scene, service);
            await CreateUntilAsync(scene, $"{service} takes an event from the bus", async () =>
                (await TotalsAsync(scene, service)).Bus > before.Bus);
        }
    }

    private static Task CreateUntilAsync(Scene scene, string what, Func<Task<bool>> condition) =>
        UntilAsync(what, async () =>
        {
            await scene.CreateAsync($"{Guid.NewGuid():N}");
            return await condition();
        });
}
