using Grpc.Core;

namespace Plm.Platform.Events;

/// <summary>The log that a follower follows, over gRPC.</summary>
internal sealed class SourceLog(string source, Peers peers)
{
    private const int PageSize = 100;

    /// <summary>The first page of the events between two positions, with the second and without the first.</summary>
    public async Task<ListEventsResponse> ReadAsync(Call call, long after, long through = long.MaxValue) =>
        await Client(call).ListEventsAsync(
            new() { Service = source, AfterPosition = after, PageSize = (int)Math.Min(through - after, PageSize) });

    /// <summary>Gives only the log's id and its end. A replica of 0.1.0 has no id, and signs no message.</summary>
    public async Task<LocateEventsResponse> LookAsync(Call call)
    {
        if (await TryLocateAsync(call, new() { Service = source }) is { } located)
        {
            return located;
        }

        var newest = await Client(call).ListEventsAsync(new() { Service = source, Backwards = true, PageSize = 1 });
        return new() { LastPosition = newest.Events.Sum(one => one.Position) };
    }

    /// <summary>Null when a replica of 0.1.0 answers, which cannot tell whose events are whose.</summary>
    public Task<LocateEventsResponse?> LocateAsync(Call call, EventScope scope, long after) =>
        TryLocateAsync(call, new() { Service = source, AfterPosition = after, Selector = scope.ToSelector() });

    private async Task<LocateEventsResponse?> TryLocateAsync(Call call, LocateEventsRequest request)
    {
        try
        {
            return await Client(call).LocateEventsAsync(request);
        }
        catch (RpcException failure) when (failure.StatusCode == StatusCode.Unimplemented)
        {
            return null;
        }
    }

    private EventService.EventServiceClient Client(Call call) => new(peers.AsSystem(call, source));
}
