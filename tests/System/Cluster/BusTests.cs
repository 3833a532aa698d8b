using System.Text;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Plm.Tests.Cluster;

/// <summary>How events travel between the replicas of a cluster.</summary>
[Collection(typeof(Alone))]
public sealed class BusTests
{
    private const string Events = "plm.events";
    private const string LifecycleQueue = "plm.lifecycle.versioning.replicated";

    [Theory]
    [InlineData("lifecycle")]
    [InlineData("change")]
    [InlineData("workflow")]
    public async Task A_healthy_cluster_hardly_ever_reads_an_event_from_the_log(string service)
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.Cluster, "TOP A 1");
        await AwaitRestAsync(scene, service);
        var before = await TotalsAsync(scene, service);

        foreach (var notice in (string[])["CN1", "CN2", "CN3"])
        {
            await scene.OpenAsync(notice);
            await scene.AddAsync(notice, "A");
            await scene.ApproveAsync(notice);
        }

        await AwaitRestAsync(scene, service);
        var after = await TotalsAsync(scene, service);
        var (fromBus, fromLog) = (after.Bus - before.Bus, after.Log - before.Log);
        Assert.True(fromBus > 10 * fromLog, $"{fromBus} events came from the bus, and {fromLog} from the log.");
    }

    [Fact]
    public async Task The_log_fills_the_gap_of_a_lost_message_and_an_altered_copy_is_ignored()
    {
        var scene = await Scene.OnAsync(Serving.Cluster);
        await using var connection = await ConnectAsync(scene);
        await using var channel = await connection.CreateChannelAsync();
        await AwaitQueueAsync(connection, LifecycleQueue);
        var tap = await channel.QueueDeclareAsync();
        await channel.QueueBindAsync(tap, Events, "versioning.created.part");
        await AwaitRestAsync(scene, "lifecycle");
        var before = await TotalsAsync(scene, "lifecycle");

        var body = "";
        await channel.ExchangeUnbindAsync(LifecycleQueue, Events, "versioning.#");
        try
        {
            await scene.CreateAsync("A");
            await UntilAsync("the event is published", async () =>
            {
                var message = await channel.BasicGetAsync(tap, autoAck: true);
                body = message is null ? "" : Encoding.UTF8.GetString(message.Body.Span);
                return body.Contains(scene["~A"], StringComparison.Ordinal);
            });
        }
        finally
        {
            await channel.ExchangeBindAsync(LifecycleQueue, Events, "versioning.#");
        }

        var altered = body.Replace("in-work", "released", StringComparison.Ordinal);
        await channel.BasicPublishAsync("", LifecycleQueue, Encoding.UTF8.GetBytes(altered));
        await scene.CreateAsync("B");

        await AwaitRestAsync(scene, "lifecycle");
        var history = await scene.Admin.Lifecycle.ListHistoryAsync(new() { Object = scene.Ref("A") });
        Assert.Equal("in-work", Assert.Single(history.Entries).State);
        Assert.True((await TotalsAsync(scene, "lifecycle")).Log > before.Log);
    }

    [Fact]
    public async Task Queues_are_replicated()
    {
        var scene = await Scene.OnAsync(Serving.Cluster);
        await using var connection = await ConnectAsync(scene);

        foreach (var queue in (string[])[LifecycleQueue, "plm.custom-events.replicated"])
        {
            await AwaitQueueAsync(connection, queue);
            await using var other = await connection.CreateChannelAsync();
            var refusal = await Assert.ThrowsAnyAsync<OperationInterruptedException>(() => other.QueueDeclareAsync(
                queue, durable: true, exclusive: false, autoDelete: false,
                new Dictionary<string, object>
                {
                    ["x-queue-type"] = "classic",
                    ["x-single-active-consumer"] = queue == LifecycleQueue ? true : null,
                    ["x-max-length-bytes"] = queue == LifecycleQueue ? 256L * 1024 * 1024 : null,
                }.Where(argument => argument.Value is not null).ToDictionary()));
            Assert.Contains("quorum", refusal.Message, StringComparison.Ordinal);
        }
    }

    [Fact]
    public async Task A_message_on_the_replicated_queue_wakes_a_workflow()
    {
        var scene = await Scene.OnAsync(Serving.Cluster);
        await scene.CreateAsync("A");
        await scene.ApplyAsync("custom_events: [{ name: ~paid, raised_by: user:admin }]");
        await scene.ChainAsync("wait", "", "kind: synchronization, event: workflow.custom-~paid");
        var process = await scene.StartAsync("wait", "A");
        await using var connection = await ConnectAsync(scene);
        await using var channel = await connection.CreateChannelAsync();
        await AwaitQueueAsync(connection, "plm.custom-events.replicated");

        var body = scene["""{"name": "~paid", "object": {"number": "~A"}}"""];
        await channel.BasicPublishAsync("", "plm.custom-events.replicated", Encoding.UTF8.GetBytes(body));

        await scene.AwaitEndAsync(process);
    }

    internal static Task<IConnection> ConnectAsync(Scene scene) =>
        new ConnectionFactory { Uri = new Uri(scene.Server.Addresses.Bus) }.CreateConnectionAsync();

    internal static Task AwaitQueueAsync(IConnection connection, string queue) =>
        UntilAsync($"{queue} is declared", () => ExistsAsync(connection, queue));

    internal static async Task<bool> ExistsAsync(IConnection connection, string queue)
    {
        await using var channel = await connection.CreateChannelAsync();
        return await Record.ExceptionAsync(() => channel.QueueDeclarePassiveAsync(queue)) is null;
    }

    internal static Task AwaitRestAsync(Scene scene, string service) =>
        UntilAsync($"{service} is at rest", async () =>
            (await scene.Admin.Operations.GetStatusAsync(new() { Service = service }))
                .Figures["events_unfollowed"] == 0);

    internal static async Task<(long Bus, long Log)> TotalsAsync(Scene scene, string service)
    {
        var totals = (await scene.Admin.Operations.GetStatusAsync(new() { Service = service })).Totals;
        return (totals["events_from_bus"], totals["events_from_log"]);
    }
}
