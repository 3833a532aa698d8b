namespace Plm.Platform.Events;

public static class PeerFollowers
{
    /// <summary>Returns once another service has followed the events of a scope.</summary>
    public static async Task CatchUpAsync(this Peers peers, Call call, string service, EventScope scope) =>
        await new EventService.EventServiceClient(peers.AsSystem(call, service))
            .CatchUpAsync(new() { Selector = scope.ToSelector() });
}
