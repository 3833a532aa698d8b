using System.Text.Json.Nodes;
using RabbitMQ.Client;

namespace Plm.Rigs.Chaos;

/// <summary>
/// Another system's durable queue of all events. It is read only at the end, so the broker must have kept them.
/// </summary>
internal sealed class Subscriber(string address)
{
    private const string Queue = "subscriber";

    private readonly ConnectionFactory _broker = new() { Uri = new(address) };

    public async Task BindAsync()
    {
        await using var connection = await _broker.CreateConnectionAsync();
        var channel = await connection.CreateChannelAsync();
        await channel.ExchangeDeclareAsync("plm.events", "topic", durable: true);
        await channel.QueueDeclareAsync(Queue, durable: true, exclusive: false, autoDelete: false);
        await channel.QueueBindAsync(Queue, "plm.events", "#");
    }

    public async Task DrainAsync(History history)
    {
        await using var connection = await _broker.CreateConnectionAsync();
        var channel = await connection.CreateChannelAsync();
        while (await channel.BasicGetAsync(Queue, autoAck: true) is { } message)
        {
            var data = JsonNode.Parse(message.Body.Span)!["data"]!;
            history.Delivered.Add($"{data["service"]}/{data["position"]}");
        }
    }
}
