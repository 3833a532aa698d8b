using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Tests.Clients;

public sealed class ExampleTests
{
    [Fact]
    public async Task Node_does_the_main_job_with_only_the_protos_and_hears_of_the_release()
    {
        var scene = await Scene.OnAsync(Serving.Cluster);

        var output = await Foreign.RunAsync(scene.Server, "node", "examples/node/main-job.cjs", scene.Prefix);

        Assert.Equal(
            "99: 1 PUMP A, 1 SEAL A, 1 RING A\n100: 1 PUMP A, 1 SEAL B, 2 RING A\nchange.released.change-notice\n",
            scene.Plain(output));
    }

    [Theory, BothWays]
    public async Task Curl_does_the_main_job(Serving serving)
    {
        var scene = await Scene.OnAsync(serving);

        var rows = Csv(await Foreign.RunAsync(scene.Server, "bash", "examples/main-job.sh", scene.Prefix));

        Assert.Equal(
            "1 PUMP A, 1 SEAL A, 1 RING A, 1 PUMP A, 1 SEAL B, 2 RING A",
            scene.Plain(
                string.Join(
                    ", ",
                    rows.Where(row => row["level"] != "level")
                        .Select(row => $"{row["quantity"]} {row["number"]} {row["revision"]}"))));
    }

    [Fact]
    public async Task The_feed_gets_each_released_BOM()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.Cluster, "A B 1", "B C 2");
        using var feed = new Foreign(scene.Server, ["node", "examples/node/erp-feed.cjs", scene["~erp"]]);
        Assert.Equal("waiting", await feed.ReadLineAsync());
        await scene.OpenAsync("CN");
        await scene.AddAsync("CN", "B");
        await scene.EditAsync("B", LineOperation.Set, "C", "3");

        await scene.ApproveAsync("CN");

        var line = "";
        while (!line.Contains(scene.Prefix))
        {
            line = await feed.ReadLineAsync();
        }

        Assert.EndsWith(
            "change:CN,number:B,revision:B,state:released,bom:[{child:C,quantity:3,unit:ea}]}",
            scene.Plain(line).Replace("\"", ""));
    }

    [Fact]
    public async Task The_feed_hears_of_a_range_that_is_set_directly_with_its_close_off()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.Cluster, "A B 1");
        await scene.RunAsync("effectivity set ~B --context ~A --serial 1-");
        await scene.ReviseAsync("B");
        await scene.SetStateAsync("B", "released");
        using var feed = new Foreign(scene.Server, ["node", "examples/node/erp-feed.cjs", scene["~erp"]]);
        Assert.Equal("waiting", await feed.ReadLineAsync());

        await scene.RunAsync("effectivity set ~B --context ~A --serial 50-");

        HashSet<string> awaited =
        [
            "number:B,revision:A,standing:actual,effectivity:serial 1-49 of A}",
            "number:B,revision:B,standing:actual,effectivity:serial 50- of A}",
        ];
        await Expect.UntilAsync("the feed has told of both revisions", async () =>
        {
            var line = scene.Plain(await feed.ReadLineAsync()).Replace("\"", "");
            awaited.RemoveWhere(ending => line.EndsWith(ending, StringComparison.Ordinal));
            return awaited.Count == 0;
        });
    }
}
