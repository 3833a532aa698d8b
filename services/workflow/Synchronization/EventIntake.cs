using Microsoft.Extensions.Hosting;
using Plm.Platform.Events;
using Plm.Workflow.V1;

namespace Plm.Workflow.Synchronization;

/// <summary>
/// Raises the custom events that other systems put on a queue. Whoever may write to it may raise any that is declared.
/// </summary>
internal sealed class EventIntake(EventBus bus, EventRaising events) : BackgroundService
{
    public const string Queue = "plm.custom-events";

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        bus.ReceiveAsync(Queue, (body, messageId) => RaiseAsync(body, messageId, stoppingToken), stoppingToken);

    /// <summary>
    /// Only a message that can never succeed fails here, and so is dead-lettered. Any other waits for its turn.
    /// </summary>
    private async Task RaiseAsync(string body, string messageId, CancellationToken stopping)
    {
        var request = RaiseEventRequest.Parser.ParseJson(body);
        request.RequestId = request.RequestId.Length > 0 ? request.RequestId : messageId;
        while (true)
        {
            try
            {
                await events.RaiseAsync(Call.System(stopping), request);
                return;
            }
            catch (Exception failure) when (Failures.IsTransient(failure))
            {
                await Task.Delay(TimeSpan.FromSeconds(1), stopping);
            }
        }
    }
}
