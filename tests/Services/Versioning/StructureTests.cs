using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Tests.Versioning;

public sealed class StructureTests
{
    [Fact]
    public async Task Totals_are_exact_from_the_stored_lines_to_the_answer()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 0.00000000001", "B C 0.00000000001", "C D 0.00000000001", "A D 20 cm");

        var answer = await scene.Admin.Structures.GetTotalsAsync(new() { Structure = new() { Top = scene.Ref("A") } });

        Assert.Equal(
            ["D 0.000000000000000000000000000000001 ea", "D 20 cm"],
            answer.Totals.Select(total => scene.Plain($"{total.Number} {total.Quantity} {total.Unit}")).Order());
    }

    [Fact]
    public async Task Shared_levels_are_totalled_on_the_graph_and_their_expansion_is_refused()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync(
            [.. from level in Enumerable
                .Range(0, 40) from p in "LR" from c in "LR" select $"{p}{level} {c}{level + 1} 1"]);

        var answer = await scene.Admin.Structures.GetTotalsAsync(new() { Structure = new() { Top = scene.Ref("L0") } });

        Assert.Equal([$"{1L << 39}", $"{1L << 39}"], answer.Totals.Select(total => total.Quantity));
        await RefusedAsync(ErrorReason.LimitExceeded, scene.RowsAsync("L0"));
    }

    [Fact]
    public async Task No_edit_or_import_makes_a_part_contain_itself()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1", "B C 1");

        var imported = await RefusedAsync(ErrorReason.Cycle, scene.ImportAsync("C New 1", "New A 1"));
        var edited = await RefusedAsync(ErrorReason.Cycle, scene.EditAsync("C", LineOperation.Add, "A"));

        Assert.Equal("C would contain itself: C > New > A > B > C.", scene.Plain(imported.Status.Detail));
        Assert.Equal("C would contain itself: C > A > B > C.", scene.Plain(edited.Status.Detail));
    }

    [Theory, BothWays]
    public async Task Two_writes_that_together_close_a_cycle_cannot_both_commit(Serving serving)
    {
        var scene = await Scene.OnAsync(serving);
        for (var round = 0; round < 10; round++)
        {
            var (left, right) = ($"L{round}", $"R{round}");
            await scene.CreateAsync(left, right);
            await scene.Admin.Objects.CheckOutAsync(new() { Objects = { scene.Ref(left), scene.Ref(right) } });

            var committed = await Task.WhenAll(
                SucceedsAsync(
                    scene.Admin.Structures.EditLinesAsync(scene.Edit(left, LineOperation.Add, right)).ResponseAsync),
                SucceedsAsync(
                    scene.Admin.Structures.EditLinesAsync(scene.Edit(right, LineOperation.Add, left)).ResponseAsync));

            Assert.Single(committed, true);
        }
    }

    [Theory, BothWays]
    public async Task An_unreadable_child_is_a_restricted_line_that_leaks_nowhere(Serving serving)
    {
        var scene = await Scene.OnAsync(serving);
        var reader = (await scene.UserAsync("reader", "engineers")).Client;
        await scene.ImportAsync("A Secret 2", "Secret Inner 3", "A Open 1", "Other Open 1");
        await scene.HideAsync("Secret");
        var (structure, other) = (new Structure { Top = scene.Ref("A") }, new Structure { Top = scene.Ref("Other") });

        var totals = await reader.Structures.GetTotalsAsync(new() { Structure = structure });
        var diff = await reader.Structures.DiffStructuresAsync(new() { Before = structure, After = other });
        var lines = await reader.Structures.ListLinesAsync(new() { Parents = { structure.Top } });
        var cycle = await RefusedAsync(ErrorReason.Cycle, scene.EditAsync("Inner", LineOperation.Add, "A", by: reader));

        Assert.Equal("A/A.1 ?*2 Open/A.1", await scene.BomAsync("A", by: reader));
        Assert.True(totals.Incomplete && diff.Incomplete);
        Assert.Equal([scene["~Open"]], totals.Totals.Select(total => total.Number));
        Assert.DoesNotContain(
            "Secret",
            $"{totals}{diff}{lines}{cycle.Status.Detail}{string.Concat(await scene.RowsAsync("A", by: reader))}");
    }

    [Fact]
    public async Task A_child_on_several_lines_is_edited_by_the_lines_id()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1", "A B 2");
        await scene.Admin.Objects.CheckOutAsync(new() { Objects = { scene.Ref("A") } });
        var edit = scene.Edit("A", LineOperation.Set, "B", "7");

        await RefusedAsync(ErrorReason.InvalidField, scene.Admin.Structures.EditLinesAsync(edit));
        edit.Edits[0].LineId = (await scene.RowsAsync("A"))[2].LineId;
        await scene.Admin.Structures.EditLinesAsync(edit);

        Assert.Equal("A/A.1 B/A.1 B/A.1*7", await scene.BomAsync("A"));
    }

    [Fact]
    public async Task Dates_with_no_context_hold_in_every_context()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1");
        await scene.SetStateAsync("A", "released", recursive: true);
        await scene.RunAsync("effectivity set ~B --date 2027-07-01..");

        Assert.Contains("unresolved", await scene.RunAsync("bom ~A --context ~A --date 2027-06-30"));
        Assert.DoesNotContain("unresolved", await scene.RunAsync("bom ~A --date 2027-07-01"));
    }

    [Fact]
    public async Task A_serial_picks_among_released_revisions_and_a_line_with_no_match_stays_unresolved()
    {
        var scene = await Scene.OnAsync();
        Task RangeAsync(string ranges) => scene.Admin.Effectivity
            .SetEffectivityAsync(new() { Objects = { scene.Ref("B") }, Effectivity = scene.Serial("A", ranges) })
            .ResponseAsync;
        await scene.ImportAsync("A B 1");
        await scene.SetStateAsync("A", "released", recursive: true);
        await RangeAsync("5-");
        await scene.Admin.Objects.ReviseAsync(new() { Objects = { scene.Ref("B") } });
        Assert.Equal("A/A.1 B/A.1", await scene.BomAsync("A", "50"));

        await scene.SetStateAsync("B", "released");
        await RangeAsync("50-60");

        Assert.Equal("5-49, 61-", (await scene.GetAsync("B", "A")).Effectivities.Single().Ranges);
        Assert.Equal("A/A.1 B/B.1", await scene.BomAsync("A", "50"));
        Assert.Equal("A/A.1 B/none", await scene.BomAsync("A", "4"));
        await RefusedAsync(ErrorReason.InvalidField, scene.BomAsync("A", "1-5"));
    }
}
