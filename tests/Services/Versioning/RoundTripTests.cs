using System.Diagnostics;
using Plm.Versioning.V1;

namespace Plm.Tests.Versioning;

[Collection(typeof(Alone))]
public sealed class RoundTripTests(ClockedServer inProcess) : IClassFixture<ClockedServer>
{
    [Theory, InlineData("expand"), InlineData("totals"), InlineData("diff"), InlineData("where-used")]
    public async Task Ten_thousand_lines_take_as_many_queries_and_calls_as_a_hundred_cold_or_warm(string read)
    {
        // A service's very first read also loads the policy and the types.
        await CountColdAndWarmAsync(read, width: 2);

        var small = await CountColdAndWarmAsync(read, width: 10);
        var large = await CountColdAndWarmAsync(read, width: 100);

        Assert.True(small.Warm is { Queries: > 2, Calls: > 1 }, $"Nothing was traced: {small}");
        Assert.True(small.Cold.Queries > small.Warm.Queries, $"The first read was not cold: {small}");
        Assert.Equal(small, large);
    }

    private static async Task ReadAsync(Scene scene, string read, int width)
    {
        var structures = scene.Admin.Structures;
        var top = new Structure { Top = scene.Ref("Top") };
        switch (read)
        {
            case "expand":
                Assert.Equal(1 + width + (width * width), (await scene.RowsAsync("Top")).Count);
                break;
            case "totals":
                Assert.Equal(width, (await structures.GetTotalsAsync(new() { Structure = top })).Totals.Count);
                break;
            case "diff":
                Assert.Empty((await structures.DiffStructuresAsync(new() { Before = top, After = top })).Differences);
                break;
            default:
                var answer = await structures.WhereUsedAsync(new() { Part = scene.Ref("P0"), AllLevels = true });
                Assert.Equal(2 * width, answer.Uses.Count);
                break;
        }
    }

    private static async Task<RoundTrips> CountAsync(Func<Task> read)
    {
        var queries = 0;
        var calls = 0;
        using var trace = new Activity("test").Start();
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name is "Npgsql" or "Microsoft.AspNetCore",
            Sample = (ref _) => ActivitySamplingResult.AllDataAndRecorded,
            ActivityStarted = span =>
            {
                if (span.TraceId == trace.TraceId && span.Source.Name != "Npgsql")
                {
                    Interlocked.Increment(ref calls);
                }
            },
            ActivityStopped = span =>
            {
                if (span.TraceId == trace.TraceId && span.GetTagItem("db.query.text") is not null)
                {
                    Interlocked.Increment(ref queries);
                }
            },
        };
        ActivitySource.AddActivityListener(listener);

        await read();
        return new(queries, calls);
    }

    /// <summary>Reads parts that nothing has read before, and then reads them again.</summary>
    private async Task<(RoundTrips Cold, RoundTrips Warm)> CountColdAndWarmAsync(string read, int width)
    {
        var scene = new Scene(inProcess.Server);
        var range = Enumerable.Range(0, width).ToList();
        await scene.ImportAsync(
            [.. range.Select(n => $"Top S{n} 1"), .. range.SelectMany(_ => range, (s, p) => $"S{s} P{p} 1")]);
        await scene.Server.AwaitEarlierTransactionsAsync();

        var cold = await CountAsync(() => ReadAsync(scene, read, width));
        var warm = await CountAsync(() => ReadAsync(scene, read, width));
        return (cold, warm);
    }

    private sealed record RoundTrips(int Queries, int Calls);
}
