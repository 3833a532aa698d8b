using Plm.Versioning.V1;

namespace Plm.Tests.Branches;

/// <summary>Where a merge starts, when the history has rollbacks and earlier merges in it.</summary>
public sealed class LineageTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_rolled_back_edit_that_a_branch_makes_again_is_merged(bool branchesFirst)
    {
        var scene = await OpenAsync();
        await (branchesFirst ? scene.ReviseAsync("P", oneOff: true) : Task.CompletedTask);
        await scene.SetQuantityAsync("P", "A", "X", "5");
        await scene.RollBackAsync("P");
        await (branchesFirst ? Task.CompletedTask : scene.ReviseAsync("P", oneOff: true));
        await scene.SetQuantityAsync("P", "A-1", "X", "5");

        await scene.MergeAsync("P", "A-1");

        Assert.Equal("P/A X/A*5 Y/A", await scene.ShapeAsync("P"));
    }

    [Fact]
    public async Task A_merge_that_was_rolled_back_can_be_made_again()
    {
        var scene = await OpenAsync();
        await scene.ReviseAsync("P", oneOff: true);
        await scene.SetQuantityAsync("P", "A-1", "X", "5");
        await scene.MergeAsync("P", "A-1");
        await scene.RollBackAsync("P");

        await scene.MergeAsync("P", "A-1");

        Assert.Equal("P/A X/A*5 Y/A", await scene.ShapeAsync("P"));
    }

    [Fact]
    public async Task A_rollback_is_merged_once_and_the_branch_may_then_bring_the_edit_back()
    {
        var scene = await OpenAsync();
        await scene.SetQuantityAsync("P", "A", "X", "5");
        await scene.ReviseAsync("P", oneOff: true);
        await scene.RollBackAsync("P");

        await scene.RunAsync("merge ~P --revision A-1 --from A");
        Assert.Matches(@"X,.*,2,ea", await scene.RunAsync("bom ~P --revision A-1 --format csv"));
        await scene.SetQuantityAsync("P", "A-1", "X", "5");
        await scene.MergeAsync("P", "A-1");

        Assert.Equal("P/A X/A*5 Y/A", await scene.ShapeAsync("P"));
    }

    [Fact]
    public async Task A_view_that_merges_in_a_rollback_is_up_to_date_and_takes_later_edits()
    {
        var scene = await OpenAsync();
        await scene.SetQuantityAsync("P", "A", "X", "5");
        await scene.RunAsync("view branch Manufacturing ~P");
        await scene.RollBackAsync("P");

        await scene.RunAsync("merge ~P --view Manufacturing --from A");
        Assert.False((await scene.GetAsync("P", "A.A")).OutOfDate);
        await scene.ReviseAsync("P");
        await scene.SetQuantityAsync("P", "B", "X", "5");
        await scene.RunAsync("view branch Manufacturing ~P");

        Assert.Equal("P/B.A X/A*5 Y/A", await scene.ShapeAsync("P", new() { View = "Manufacturing" }));
    }

    [Theory]
    [InlineData("A")]
    [InlineData("B-1")]
    public async Task What_a_view_merges_in_from_beside_its_upstream_is_an_edit_of_its_own(string beside)
    {
        var scene = await OpenAsync();
        await scene.ReviseAsync("P");
        await scene.ReviseAsync("P", oneOff: true);
        await scene.RunAsync("view branch Manufacturing ~P");
        await scene.SetQuantityAsync("P", beside, "Y", "7");

        await scene.RunAsync($"merge ~P --view Manufacturing --from {beside}");
        Assert.False((await scene.GetAsync("P", "B.A")).OutOfDate);
        await scene.ReviseAsync("P");
        await scene.RunAsync("view branch Manufacturing ~P");

        Assert.Equal("P/C.A X/A*2 Y/A*7", await scene.ShapeAsync("P", new() { View = "Manufacturing" }));
    }

    [Fact]
    public async Task A_replaced_child_against_the_removal_of_its_line_is_a_conflict()
    {
        var scene = await OpenAsync();
        await scene.CreateAsync("Z");
        await scene.ReviseAsync("P", oneOff: true);
        await scene.EditAsync("P", LineOperation.Remove, "X");
        await scene.Admin.Structures.ReplaceChildAsync(
            new() { Parents = { scene.Ref("P", "A-1") }, Child = scene.Ref("X"), Replacement = scene.Ref("Z") });

        var refusal = await RefusedAsync(ErrorReason.Conflict, scene.MergeAsync("P", "A-1"));

        Assert.EndsWith(
            "was 2 ea of X; ours is nothing; theirs is 2 ea of Z.", scene.Plain(Assert.Single(refusal.Problems())));
    }

    [Fact]
    public async Task The_same_swap_by_replacing_and_by_importing_is_one_line()
    {
        var scene = await OpenAsync();
        await scene.ReviseAsync("P", oneOff: true);
        await scene.ImportAsync("P Z 2", "P Y 1");
        await scene.Admin.Structures.ReplaceChildAsync(
            new() { Parents = { scene.Ref("P", "A-1") }, Child = scene.Ref("X"), Replacement = scene.Ref("Z") });

        await scene.MergeAsync("P", "A-1");

        Assert.Equal("P/A Z/A*2 Y/A", await scene.ShapeAsync("P"));
    }

    [Fact]
    public async Task A_line_that_was_added_beside_a_kept_one_is_not_taken_for_the_other_sides_swap()
    {
        var scene = await Scene.OnAsync();
        await scene.CreateAsync("P", "X", "Z");
        await scene.ReviseAsync("P", oneOff: true);
        await scene.RunAsync("checkout ~P --revision A-1");
        await scene.RunAsync("line add ~P ~X --revision A-1");
        await scene.RunAsync("checkin ~P --revision A-1");
        await scene.EditAsync("P", LineOperation.Add, "X");
        await scene.MergeAsync("P", "A-1");
        await scene.Admin.Structures.ReplaceChildAsync(
            new() { Parents = { scene.Ref("P", "A-1") }, Child = scene.Ref("X"), Replacement = scene.Ref("Z") });
        await scene.EditAsync("P", LineOperation.Add, "Z");

        await scene.MergeAsync("P", "A-1");

        Assert.Equal("P/A Z/A Z/A", await scene.ShapeAsync("P"));
    }

    private static async Task<Scene> OpenAsync()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("P X 2", "P Y 1");
        return scene;
    }
}
