using System.Text.Json;

namespace Plm.Tests.MainJob;

/// <summary>The main job as a user does it: with the tool, on both ways of serving.</summary>
public sealed class MainJobTests
{
    [Theory, BothWays]
    public async Task A_real_bom_is_imported_changed_under_approval_and_resolved_by_serial(Serving serving)
    {
        var file = RealBom("openaeros-cpc-inventree-levels.csv");
        var scene = (await Scene.OnAsync(serving)).InShell;

        await scene.RunAsync($"import '{file}' --root CPC --map number=Component.Ipn");

        var rows = Csv(await scene.RunAsync("bom CPC --format csv"));
        Assert.Equal(257, rows.Count);
        Assert.Equal(["0", "1", "2", "3", "4", "5"], rows.Select(row => row["level"]).Distinct().Order());
        Assert.Equal(
            5072.09m, Csv(await scene.RunAsync("bom CPC --flat --format csv")).Sum(row => Exact(row["quantity"])));
        await ChangeAsync(scene, top: "CPC", assembly: "OA-00316", child: "OA-00261", oldQuantity: "15");
    }

    [Theory, BothWays]
    public async Task The_example_is_imported_changed_under_approval_and_resolved_by_serial(Serving serving)
    {
        var scene = (await Scene.OnAsync(serving)).InShell;

        var answer = await scene.RunAsync($"import '{Repository}/examples/bench-mill.csv' --format json");

        Assert.Equal("BM-1000", JsonElement.Parse(answer).GetProperty("roots")[0].GetString());
        var screws = Csv(await scene.RunAsync("bom BM-1000 --flat --format csv"))
            .Single(row => row["number"] == "HW-SHC-M4X16");
        Assert.Equal($"{(3 * 30) + (3 * 4)}", screws["quantity"]);
        await ChangeAsync(scene, top: "BM-1000", assembly: "BM-1410", child: "BM-1416", oldQuantity: "1");
    }

    [Theory, BothWays]
    public async Task Strangers_read_nothing_and_nobody_checks_out_a_released_version(Serving serving)
    {
        var scene = (await Scene.OnAsync(serving)).InShell;
        await scene.ImportAsync("A B 2");
        await scene.RunAsync("state set released ~A --recursive");
        await scene.RunAsync("user add ~stranger");
        var token = (await scene.RunAsync("token create ~stranger")).Trim();

        foreach (var command in new[] { "show ~A", "bom ~A --format csv", "bom ~B --flat" })
        {
            var hidden = await scene.TryAsync(command, token);
            Assert.Equal((1, ""), (hidden.ExitCode, hidden.Output));
            Assert.Contains("does not exist, or you may not read it", hidden.Errors);
        }

        var anonymous = await scene.TryAsync("show ~A", token: "");
        Assert.Equal(1, anonymous.ExitCode);
        Assert.Contains("no token", anonymous.Errors);
        Assert.Equal(
            new Outcome(1, "", scene["Cannot check out ~B A: it is released. Revise it first.\n"]),
            await scene.TryAsync("checkout ~B"));
    }

    [Theory, BothWays]
    public async Task A_bad_row_fails_the_whole_import_with_its_line_and_column(Serving serving)
    {
        var scene = (await Scene.OnAsync(serving)).InShell;
        var file = scene.Server.Workspace.Write(scene["~bad.csv"], scene["Part Number,Qty\n~A,1\n\n~B,two\n,3\n"]);

        var outcome = await scene.TryAsync($"import '{file}' --root ~top");

        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("line 4, column 2 (Qty): expected a quantity of 0 or more, but found 'two'.", outcome.Errors);
        Assert.Contains("line 5, column 1 (Part Number): the row has no part number.", outcome.Errors);
        await RefusedAsync(ErrorReason.NotFound, scene.GetAsync("A"));
        await RefusedAsync(ErrorReason.NotFound, scene.GetAsync("top"));
        Assert.Empty(await scene.EventsAsync("versioning"));
    }

    private static async Task ChangeAsync(Scene scene, string top, string assembly, string child, string oldQuantity)
    {
        async Task<(string, string, string)> AtAsync(int serial)
        {
            var rows = Csv(await scene.RunAsync($"bom {top} --context {top} --serial {serial} --format csv"));
            var from = rows.SkipWhile(row => row["number"] != assembly).ToList();
            return (from[0]["revision"], from[0]["state"], from.First(row => row["number"] == child)["quantity"]);
        }

        var author = (await scene.UserAsync("author", "engineers")).Token;
        var (first, second) = (await scene.UserAsync("first", "viewers"), await scene.UserAsync("second"));
        await scene.RunAsync($"state set released {top} --recursive");
        await scene.RunAsync("change create --number ~CN --title 'More of it'", author);
        await scene.RunAsync($"change add ~CN {assembly} --context {top} --serial 100-", author);
        await scene.RunAsync($"checkout {assembly}", author);
        await scene.RunAsync($"line set {assembly} {child} --quantity 17.5", author);
        await scene.RunAsync($"checkin {assembly}", author);
        await scene.RunAsync("change submit ~CN --approver ~first --approver ~second", author);

        Assert.Contains(scene["~CN"], await scene.RunAsync("task list", second.Token));
        await scene.RunAsync("task complete --object ~CN --vote approve", first.Token);
        Assert.Equal(("A", "released", oldQuantity), await AtAsync(100));
        await scene.RunAsync("task complete --object ~CN --vote approve", second.Token);

        Assert.Equal(("A", "released", oldQuantity), await AtAsync(99));
        Assert.Equal(("B", "released", "17.5"), await AtAsync(100));
        var notice = JsonElement.Parse(await scene.RunAsync("show ~CN --format json"));
        Assert.Equal(
            ("resolved", 1), (notice.GetProperty("state").GetString(), notice.GetProperty("iteration").GetInt32()));
    }
}
