using Grpc.Core;
using Grpc.Core.Interceptors;
using Plm.Client;
using Plm.Client.Collections;
using Plm.Platform.Events;

namespace Plm.Tests.Clients;

public sealed class LargeCollectionTests
{
    [Fact]
    public async Task Inflating_ten_thousand_references_costs_one_call_and_fills_connected_collections()
    {
        var scene = await Scene.OnAsync();
        var (set, other, calls) = (new ObjectSet(), new ObjectList(), new Counter());
        set.AddRange(
            Enumerable.Range(0, 10_000).Select(index => new ObjectVersion { Number = $"{scene.Prefix}{index}" }));
        var unsaved = set.Last().Loaded;
        await set.SaveAsync(scene.Admin);
        set.Deflate();
        other.Connect(unsaved, set);
        var all = new ObjectList();
        Assert.True(all.ConnectAll(set));
        using var counted = new PlmClient(scene.Admin.Invoker.Intercept(calls));

        var loaded = await set.InflateAsync(counted);
        await set.InflateAsync(counted);

        Assert.Equal((10_000, 1), (loaded.DistinctBy(one => one.Number).Count(), calls.Count));
        Assert.Same(loaded[^1], other[0].Loaded);
        Assert.Same(loaded[0], all[0].Loaded);
    }

    private sealed class Counter : Interceptor
    {
        public int Count { get; private set; }

        public override AsyncUnaryCall<TResponse> AsyncUnaryCall<TRequest, TResponse>(
            TRequest request, ClientInterceptorContext<TRequest, TResponse> context,
            AsyncUnaryCallContinuation<TRequest, TResponse> continuation)
        {
            Count++;
            return continuation(request, context);
        }
    }
}
