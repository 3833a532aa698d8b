namespace Plm.Tests.Change;

/// <summary>Drafts and view versions, in the scenes of <see cref="DraftSteps"/>.</summary>
public sealed class ViewDraftTests
{
    private const string View = "Manufacturing";
    private const string Branch = $"view branch {View} ~A";
    private const string Release = $"state set released ~A --view {View}";

    [Fact]
    public async Task A_first_version_in_a_view_is_set_aside_with_its_notice()
    {
        var scene = await DraftSteps.OpenAsync(Branch, $"line add ~A ~Z --view {View} --change ~CN1");

        await scene.RunAsync("change cancel ~CN1");

        Assert.DoesNotContain(scene["~Z"], await scene.RunAsync($"bom ~A --view {View}"));
        Assert.Contains(scene["~Z"], await scene.RunAsync($"bom ~A --view {View} --change ~CN1"));
        Assert.DoesNotContain("CN1", await scene.RefusalOfAsync($"change add ~CN2 ~A --view {View}"));
        await scene.RunAllAsync(Branch, $"line add ~A ~W --view {View} --change ~CN2");
        await scene.ApproveAsync("CN2");
        Assert.Equal("W X Y", await scene.LeavesAsync("1", View));
    }

    [Theory, InlineData(true), InlineData(false)]
    public async Task A_branch_leaves_out_the_draft_of_another_notice(bool isBranchFirst)
    {
        var scene = await WithViewDraftAsync();

        await scene.RunAsync(Branch);

        if (isBranchFirst)
        {
            await scene.RunAsync($"{Release} --revision B.A");
            Assert.Equal("X Y*4", await scene.LeavesAsync("1", View));
            await scene.ApproveAsync("CN1");
        }
        else
        {
            await scene.ApproveAsync("CN1");
            Assert.Contains("lacks the changes", await scene.RefusalOfAsync(Release));
            await scene.RunAllAsync("merge ~A --revision B.A --from A.B", Release);
        }

        Assert.Equal("X Y*4 Z", await scene.LeavesAsync("1", View));
        Assert.False((await scene.GetAsync("A", isBranchFirst ? "B.B" : "B.A")).OutOfDate);
    }

    [Fact]
    public async Task A_branch_beside_a_draft_that_is_canceled_does_not_release_its_edits()
    {
        var scene = await WithViewDraftAsync();

        await scene.RunAllAsync(Branch, "change cancel ~CN1", Release);

        Assert.Equal("X Y*4", await scene.LeavesAsync("1", View));
    }

    [Fact]
    public async Task What_merged_a_draft_that_is_then_set_aside_is_released_only_by_merging_it_on_purpose()
    {
        var scene = await DraftSteps.OpenAsync(
            Branch, "line add ~A ~Z --change ~CN1", "merge ~A --revision A.A --from B", "change cancel ~CN1");

        Assert.Contains("has edits of a draft that has been set aside", await scene.RefusalOfAsync(Release));
        await scene.RunAllAsync("merge ~A --revision A.A --from B@~CN1", Release);
        Assert.Equal("X Y Z", await scene.LeavesAsync("1", View));
    }

    [Fact]
    public async Task A_branch_of_a_draft_that_is_set_aside_is_deleted_and_branched_anew()
    {
        var scene = await DraftSteps.OpenAsync("line add ~A ~Z --change ~CN1", Branch, "change cancel ~CN1");

        Assert.Contains("delete it, and branch anew", await scene.RefusalOfAsync(Release));
        Assert.Contains("delete it, and branch anew", await scene.RefusalOfAsync(Branch));
        await scene.RunAllAsync("delete ~A --revision B@~CN1.A", Branch, Release);
        Assert.Equal("X Y", await scene.LeavesAsync("1", View));
    }

    [Fact]
    public async Task A_draft_is_not_deleted_while_that_would_free_its_edits_for_release()
    {
        var scene = await DraftSteps.OpenAsync(
            Branch, "line add ~A ~Z --change ~CN1", "merge ~A --revision A.A --from B", "change cancel ~CN1");
        const string Delete = "delete ~A --revision B@~CN1";

        Assert.Contains("A A.A (Manufacturing) has its edits", await scene.RefusalOfAsync(Delete));
        await scene.RunAllAsync("merge ~A --revision A.A --from B@~CN1", Delete, Release);
    }

    [Fact]
    public async Task What_was_released_before_its_upstream_was_set_aside_can_still_be_revised()
    {
        var scene = await DraftSteps.OpenAsync(
            "revise ~A", Branch, Release, "change add ~CN1 ~A", "change cancel ~CN1");

        await scene.RunAsync($"line add ~A ~Z --view {View} --change ~CN2");
        await scene.ApproveAsync("CN2");

        Assert.Equal("X Y Z", await scene.LeavesAsync("1", View));
    }

    [Fact]
    public async Task A_draft_and_its_view_version_are_set_aside_together()
    {
        var scene = await DraftSteps.OpenAsync(
            "line add ~A ~Z --change ~CN1", Branch, $"change add ~CN1 ~A --view {View}", "change cancel ~CN1");

        await scene.RunAllAsync("show ~A --revision B.A@~CN1", Branch, Release);

        Assert.Equal("X Y", await scene.LeavesAsync("1", View));
    }

    [Fact]
    public async Task A_release_is_merged_on_through_two_levels_of_views()
    {
        var scene = await DraftSteps.OpenAsync(
            $"view create ~Plant --parent {View}",
            "line set ~A ~X --quantity 2 --change ~CN1",
            Branch,
            $"line add ~A ~Z --view {View} --change ~CN1",
            "view branch ~Plant ~A",
            "line add ~A ~W --view ~Plant --change ~CN1",
            "line set ~A ~Y --quantity 4 --change ~CN2");

        await scene.ApproveAsync("CN2");
        await scene.ApproveAsync("CN1");

        Assert.Equal("W X*2 Y*4 Z", await scene.LeavesAsync("1", scene["~Plant"]));
    }

    [Fact]
    public async Task A_second_level_view_does_not_release_a_draft_that_is_set_aside()
    {
        var scene = await DraftSteps.OpenAsync(
            $"view create ~Plant --parent {View}", "line add ~A ~Z --change ~CN1", Branch, "view branch ~Plant ~A",
            "change cancel ~CN1");

        Assert.Contains("set aside", await scene.RefusalOfAsync("state set released ~A --view ~Plant"));
    }

    [Theory, InlineData(false), InlineData(true)]
    public async Task A_release_is_merged_on_into_the_view_versions_of_a_draft(bool isCheckedOut)
    {
        var scene = await DraftSteps.OpenAsync(
            "line set ~A ~X --quantity 2 --change ~CN1 --context ~T --serial 200-",
            Branch,
            $"line add ~A ~Z --view {View} --change ~CN1",
            "line set ~A ~Y --quantity 4 --change ~CN2 --context ~T --serial 100-");
        await scene.RunAllAsync(isCheckedOut ? [$"checkout ~A --view {View}"] : []);

        await scene.ApproveAsync("CN2");
        await scene.RunAllAsync(isCheckedOut ? [$"checkin ~A --view {View}"] : []);
        await scene.ApproveAsync("CN1");

        Assert.Equal("X*2 Y*4 Z", await scene.LeavesAsync("200", View));
        Assert.Empty(await scene.WarningsAsync("CN1"));
    }

    [Fact]
    public async Task A_view_version_that_lacks_an_edit_of_its_upstream_warns()
    {
        var scene = await DraftSteps.OpenAsync(
            "line set ~A ~X --quantity 2 --change ~CN1", Branch, "line set ~A ~Y --quantity 4 --change ~CN1");
        const string Text = "A B.A (Manufacturing) lacks the latest changes of A B, which it was branched from.";

        await scene.RunAsync($"change add ~CN1 ~A --view {View}");
        Assert.Contains($"view-lags: {Text}", await scene.WarningsAsync("CN1"));
        await scene.RunAsync($"change remove ~CN1 ~A --view {View}");
        await scene.ApproveAsync("CN1");
        Assert.Contains(Text, await scene.RemarksAsync(Release));
    }

    /// <summary>A.A and then Design's B, with 4 of Y, are released. CN1 adds Z to the view's A.B.</summary>
    private static async Task<Scene> WithViewDraftAsync()
    {
        var scene = await DraftSteps.OpenAsync(Branch, Release, "line set ~A ~Y --quantity 4 --change ~CN2");
        await scene.ApproveAsync("CN2");
        await scene.RunAsync($"line add ~A ~Z --view {View} --change ~CN1");
        return scene;
    }
}
