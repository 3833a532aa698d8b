using System.Text.Json;
using Plm.Platform.Events;
using RabbitMQ.Client;

namespace Plm.Tests.Clients;

public sealed class BrokerTests
{
    private const string Intake = """
        require('amqplib').connect(process.env.PLM_BUS).then(async (bus) => {
          const channel = await bus.createConfirmChannel();
          for (const body of process.argv.slice(1)) channel.sendToQueue('plm.custom-events', Buffer.from(body));
          await channel.waitForConfirms();
          await channel.assertQueue('plm.custom-events_error', { durable: true });
          channel.consume('plm.custom-events_error', ({ content, properties }) =>
            console.log(`${content} => ${properties.headers['MT-Fault-Message']}`), { noAck: true });
        });
        """;

    [Fact]
    public async Task A_message_on_the_queue_wakes_a_workflow_and_a_bad_one_is_dead_lettered_with_its_reason()
    {
        var scene = await Scene.OnAsync(Serving.Cluster);
        await scene.CreateAsync("A");
        await scene.ApplyAsync("custom_events: [{ name: ~paid, raised_by: user:admin }]");
        await scene.ChainAsync("wait", "", "kind: synchronization, event: workflow.custom-~paid");
        var process = await scene.StartAsync("wait", "A");
        string[] messages =
        [
            "not JSON", """{"name": "~unknown"}""", """{"name": "~paid", "object": {"number": "~A"}}""",
        ];

        using var sender = new Foreign(scene.Server, ["node", "-e", Intake, .. messages.Select(text => scene[text])]);

        var letters = new[] { await sender.ReadLineAsync(), await sender.ReadLineAsync() }.Order().ToList();
        Assert.Matches("unknown.* => .*declared custom event", letters[1]);
        Assert.Matches("^not JSON => .*JSON", letters[0]);
        await scene.AwaitEndAsync(process);
    }

    [Fact]
    public async Task A_plain_amqp_client_gets_keyed_cloud_events()
    {
        var scene = await Scene.OnAsync(Serving.Cluster);
        await using var connection =
            await new ConnectionFactory { Uri = new Uri(scene.Server.Addresses.Bus) }.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync();
        await channel.ExchangeDeclareAsync("plm.events", ExchangeType.Topic, durable: true);
        var queue = await channel.QueueDeclareAsync();
        await channel.QueueBindAsync(queue, "plm.events", "versioning.checked-out.part");

        await scene.CreateAsync("A");
        await scene.Admin.Objects.CheckOutAsync(new() { Objects = { scene.Ref("A") } });

        JsonElement body = default;
        BasicGetResult message = null;
        await UntilAsync(
            "the event arrives", async () => (message = await channel.BasicGetAsync(queue, autoAck: true)) is not null
            && (body = JsonElement.Parse(message.Body.Span))
            .GetRawText().Contains(scene["~A"], StringComparison.Ordinal));
        Assert.Equal("application/cloudevents+json", message.BasicProperties.ContentType);
        Assert.Equal("1.0", body.GetProperty("specversion").GetString());
        Assert.Equal("/plm/versioning", body.GetProperty("source").GetString());
        Assert.Equal("versioning.checked-out.part", body.GetProperty("type").GetString());
        Assert.Equal("in-work", body.GetProperty("data").GetProperty("subjects")[0].GetProperty("state").GetString());
        await UntilAsync("both workflow replicas listen", async () =>
            await channel.ConsumerCountAsync("plm.custom-events.replicated") == 2);

        // The broker does not count the replica that stands by.
        await UntilAsync("one lifecycle replica gets all events", async () =>
            await channel.ConsumerCountAsync("plm.lifecycle.versioning.replicated") == 1);
    }
}
