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

    /// <summary>With no scope, it gives only the log's id and its end.</summary>
    public async Task<LocateEventsResponse> LocateAsync(Call call, EventScope? scope = null, long after = 0)
    {
        try
        {
            return await Client(call)
                .LocateEventsAsync(new() { Service = source, AfterPosition = after, Selector = scope?.ToSelector() });
        }
        catch (RpcException failure) when (failure.StatusCode == StatusCode.Unimplemented)
        {
            return await LocateAllAsync(call, scope is null ? long.MaxValue : after);
        }
    }

    /// <summary>A replica of 0.1.0, during an upgrade, cannot tell whose events are whose, and signs none.</summary>
    private async Task<LocateEventsResponse> LocateAllAsync(Call call, long after)
    {
        var newest = await Client(call).ListEventsAsync(new() { Service = source, Backwards = true, PageSize = 1 });
        var last = newest.Events.Sum(one => one.Position);
        var answer = new LocateEventsResponse { LastPosition = last, BacklogBytes = long.MaxValue };
        for (var position = after; position < last; position++)
        {
            answer.Positions.Add(position + 1);
        }

        return answer;
    }

    private EventService.EventServiceClient Client(Call call) => new(peers.AsSystem(call, source));
}
