using System.Diagnostics;
using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Tests.Versioning;

[Collection(typeof(Alone))]
public sealed class RoundTripTests(ClockedServer inProcess) : IClassFixture<ClockedServer>
{
    [Fact]
    public async Task Ten_thousand_lines_take_as_many_queries_and_calls_as_a_hundred()
    {
        var (small, large) = (await CountAsync(width: 10), await CountAsync(width: 100));

        Assert.True(small is { Queries: > 10, Calls: > 4 }, $"Nothing was traced: {small}");
        Assert.Equal(small, large);
    }

    private async Task<(int Queries, int Calls)> CountAsync(int width)
    {
        var scene = new Scene(inProcess.Server);
        var range = Enumerable.Range(0, width).ToList();
        await scene.ImportAsync(
            [.. range.Select(n => $"Top S{n} 1"), .. range.SelectMany(_ => range, (s, p) => $"S{s} P{p} 1")]);
        var top = new Structure { Top = scene.Ref("Top") };
        await scene.RowsAsync("Top");
        var (queries, calls) = (0, 0);
        using var trace = new Activity("test").Start();
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name is "Npgsql" or "Microsoft.AspNetCore",
            Sample = (ref _) => ActivitySamplingResult.AllDataAndRecorded,
            ActivityStarted = one =>
                _ = one.TraceId == trace.TraceId && one.Source.Name != "Npgsql" ? Interlocked.Increment(ref calls) : 0,
            ActivityStopped = one => _ = one.TraceId == trace.TraceId
                && one.GetTagItem("db.query.text") is not null ? Interlocked.Increment(ref queries) : 0,
        };
        ActivitySource.AddActivityListener(listener);

        Assert.Equal(1 + width + (width * width), (await scene.RowsAsync("Top")).Count);
        await scene.Admin.Structures.GetTotalsAsync(new() { Structure = top });
        await scene.Admin.Structures.DiffStructuresAsync(new() { Before = top, After = top });
        await scene.Admin.Structures.WhereUsedAsync(new() { Part = scene.Ref("P0"), AllLevels = true });
        return (queries, calls);
    }
}
