using Google.Protobuf.WellKnownTypes;
using Plm.Versioning.V1;

namespace Plm.Tests.Versioning;

public sealed class PastAndBaselineTests
{
    [Fact]
    public async Task The_past_keeps_its_numbers_and_its_deleted_parts_but_opens_nothing_that_is_closed_now()
    {
        var scene = await Scene.OnAsync();
        var reader = await scene.UserAsync("reader", "viewers");
        await scene.ImportAsync("A B 2", "A C 1");
        await scene.ApplyAsync("rules: [{ domain: /, state: obsolete, principal: user:~reader, deny: read }]");
        var then = DateTime.UtcNow;

        await scene.EditAsync("A", LineOperation.Remove, "B");
        await scene.DeleteAsync("B");
        await scene.SetStateAsync("C", "obsolete");
        await scene.RunAsync("rename ~A --number ~Z");
        await scene.CreateAsync("A");

        var rows = Csv(await scene.RunAsync($"bom ~A --as-of {then:O} --format csv", reader.Token));
        Assert.Equal(["A", "B", "restricted"], rows.Select(row => scene.Plain(row["number"] + row["remark"])));
    }

    [Theory, BothWays]
    public async Task Where_used_goes_up_to_the_end_items_and_names_no_hidden_parent(Serving serving)
    {
        var scene = await Scene.OnAsync(serving);
        var reader = await scene.UserAsync("reader", "viewers");
        await scene.ImportAsync("Top L 1", "Top R 1", "L P 2", "R P 3", "Secret P 1", "Above Secret 1", "Former P 1");
        await scene.EditAsync("Former", LineOperation.Remove, "P");
        await scene.HideAsync("Secret");

        var outcome = await scene.TryAsync("where-used ~P --all --format csv", reader.Token);

        Assert.Equal(
            ["1 L P 2 ", "1 R P 3 ", "2 Top L 1 yes", "2 Top R 1 yes"],
            Csv(scene.Plain(outcome.Output))
                .Select(r => $"{r["level"]} {r["number"]} {r["child"]} {r["quantity"]} {r["end_item"]}"));
        Assert.Contains("what you may not read", outcome.Errors);
        Assert.All(Csv(outcome.Output), row => Assert.EndsWith("the list is incomplete", row["remark"]));
    }

    [Fact]
    public async Task A_baseline_holds_checked_in_iterations_keeps_them_and_never_changes_once_locked()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1", "B C 1");
        await scene.ImportAsync("B C 2");
        await scene.CheckOutAsync("A");
        await scene.Admin.Structures.EditLinesAsync(scene.Edit("A", LineOperation.Set, "B", "9"));
        await scene.RunAsync("baseline create ~one ~A");
        await RefusedAsync(ErrorReason.InUse, scene.RollBackAsync("B"));
        await scene.CheckInAsync("A");
        await scene.ImportAsync("B C 3");

        Assert.Equal(
            "change,parent,number,before,after\nrevised,,A,A.1,A.2\nquantity,A,B,1 ea,9 "
            + "ea\nrevised,A,B,A.2,A.3\nquantity,B,C,2 ea,3 ea\n",
            scene.Plain(await scene.RunAsync("diff ~A --from-baseline ~one --format csv")));
        var before = new Configuration { Baseline = scene["~one"], AsOf = DateTime.UtcNow.ToTimestamp() };
        await scene.RunAsync("baseline remove ~one ~B");
        Assert.Contains("stays open", (await scene.TryAsync("baseline lock ~one")).Errors);
        await scene.RunAsync("baseline put ~one ~B");
        await scene.RunAsync("baseline lock ~one");

        Assert.Equal(
            [1, 3, 1], (await scene.RowsAsync("A", new() { Baseline = before.Baseline })).Select(row => row.Iteration));
        Assert.Equal([1, 2, 1], (await scene.RowsAsync("A", before)).Select(row => row.Iteration));
        await RefusedAsync(ErrorReason.InUse, scene.RollUpAsync("A"));
        await RefusedAsync(ErrorReason.InUse, scene.DeleteAsync("A"));
        await RefusedAsync(ErrorReason.Frozen, scene.Admin.Baselines.EditBaselineAsync(
            new() { Name = before.Baseline, Remove = { scene.Ref("C") } }));
    }

    [Fact]
    public async Task A_baseline_shows_no_hidden_part_and_an_incomplete_structure_is_not_captured()
    {
        var scene = await Scene.OnAsync();
        var engineer = (await scene.UserAsync("engineer", "engineers")).Client;
        await scene.ImportAsync("A Secret 1");
        var request = new CreateBaselineRequest { Name = scene["~one"], Structure = new() { Top = scene.Ref("A") } };
        await engineer.Baselines.CreateBaselineAsync(request);

        await scene.HideAsync("Secret");

        Assert.True((await scene.RowsAsync("A", new() { Baseline = request.Name }, engineer))[1].Restricted);
        await RefusedAsync(
            ErrorReason.Unresolved, engineer.Baselines.CreateBaselineAsync(new(request) { Name = scene["~two"] }));
        await RefusedAsync(ErrorReason.AlreadyExists, scene.Admin.Baselines.CreateBaselineAsync(request));
    }

    [Fact]
    public async Task A_sum_over_a_baseline_takes_the_values_of_the_iterations_that_it_holds()
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync("types: [{ name: ~t, parent: part, attributes: [{ name: cost, kind: number }] }]");
        await scene.CreateTypedAsync("X", "~t", ("cost", "1"));
        await scene.ImportAsync("Top X 2");
        await scene.RunAsync("baseline create ~b ~Top");

        await scene.SupersedeAsync(scene.Ref("X"), ("cost", "5"));

        Assert.Matches("^Total +2$", await scene.RunAsync("sum cost ~Top --baseline ~b"));
        Assert.Matches("^Total +10$", await scene.RunAsync("sum cost ~Top"));
    }
}
