namespace Plm.Tests.Change;

/// <summary>The one-offs of notices, in the scenes of <see cref="DraftSteps"/>.</summary>
public sealed class OneOffDraftTests
{
    [Fact]
    public async Task A_replacement_makes_the_main_draft_beside_the_notices_one_off()
    {
        var scene = await DraftSteps.WithLaterRevisionAsync("line remove ~A ~X");

        await scene.RunAllAsync("change replace ~CN1 ~X ~Z", "change replace ~CN1 ~Y ~W");
        await scene.ApproveAsync("CN1");

        Assert.Equal(("W Z", "W"), (await scene.LeavesAsync("99"), await scene.LeavesAsync("100")));
    }

    [Theory, InlineData(""), InlineData("--revision B")]
    public async Task A_lines_edit_leaves_the_notices_one_off_alone(string revision)
    {
        var scene = await DraftSteps.WithLaterRevisionAsync("line remove ~A ~X");
        await scene.RunAsync("change replace ~CN1 ~X ~Z");

        await scene.RunAsync($"line add ~A ~W --change ~CN1 --context ~T --serial 200- {revision}");
        await scene.ApproveAsync("CN1");

        Assert.Equal(("Y Z", "W Y"), (await scene.LeavesAsync("99"), await scene.LeavesAsync("200")));
    }

    [Fact]
    public async Task A_notices_structure_shows_its_main_draft_and_not_its_one_off()
    {
        var scene = await DraftSteps.OpenAsync(
            "change add ~CN1 ~A", "revise ~A --revision A --one-off", "change add ~CN2 ~A --revision A-1",
            "line set ~A ~X --quantity 5 --change ~CN2");

        var rows = await scene.RowsAsync("T", new() { Change = scene["~CN2"] });

        Assert.Equal(scene["B@~CN2"], rows[1].Revision);
    }

    [Theory, InlineData("A-1"), InlineData("A")]
    public async Task A_number_alone_means_the_main_draft_and_the_one_off_is_named(string revision)
    {
        var scene = await DraftSteps.WithLaterRevisionAsync("line set ~A ~Y --quantity 5");
        await scene.RunAsync("change replace ~CN1 ~X ~Z");

        await scene.RunAllAsync(
            "checkout ~A --change ~CN1", "line set ~A ~Z --quantity 2", "checkin ~A",
            $"line set ~A ~Z --quantity 3 --revision {revision} --change ~CN1");
        await scene.ApproveAsync("CN1");

        Assert.Equal(("Y Z*3", "Y*5 Z*2"), (await scene.LeavesAsync("99"), await scene.LeavesAsync("100")));
    }

    [Fact]
    public async Task A_write_by_number_alone_names_the_one_off_that_it_does_not_mean()
    {
        var scene = await DraftSteps.WithLaterRevisionAsync("line remove ~A ~X");
        await scene.RunAsync("change replace ~CN1 ~X ~Z");

        Assert.Contains("one-off A-1", await scene.RefusalOfAsync("checkout ~A --change ~CN1"));
    }

    [Theory, InlineData(false), InlineData(true)]
    public async Task One_offs_for_the_same_units_are_merged(bool isUnderReview)
    {
        var scene = await DraftSteps.WithLaterRevisionAsync("line set ~A ~Y --quantity 5");
        await scene.RunAllAsync("change replace ~CN1 ~X ~Z", "change replace ~CN2 ~Y ~W");
        const string Submit = "change submit ~CN2 --approver admin";
        await scene.RunAllAsync(isUnderReview ? [Submit] : []);

        await scene.ApproveAsync("CN1");

        Assert.DoesNotContain(await scene.WarningsAsync("CN2"), one => one.Contains("undoes-change"));
        await scene.RunAllAsync(isUnderReview ? [] : [Submit]);
        await scene.RunAsync("task complete --object ~CN2 --vote approve");
        Assert.Equal(("W Z", "W*5 Z"), (await scene.LeavesAsync("99"), await scene.LeavesAsync("100")));
    }

    [Theory, InlineData("20-29", "X Y*4", false), InlineData("15-29", "X*9 Y*4", true)]
    public async Task One_offs_are_merged_only_where_their_units_overlap(string serials, string in25, bool warns)
    {
        var scene = await DraftSteps.OpenAsync();
        await DraftOneOffAsync(scene, "CN1", "A-1", "~X --quantity 9", "10-19");
        await DraftOneOffAsync(scene, "CN2", "A-2", "~Y --quantity 4", serials);

        await scene.ApproveAsync("CN1");

        var warnings = await scene.WarningsAsync("CN2");
        Assert.Equal(warns, warnings.Exists(one => one.Contains("builds on A A-1") && one.Contains("serial 20-29")));
        await scene.ApproveAsync("CN2");
        Assert.Equal(("X*9 Y", in25), (await scene.LeavesAsync("10"), await scene.LeavesAsync("25")));
    }

    [Fact]
    public async Task A_one_off_that_was_checked_out_takes_in_all_that_were_released_meanwhile()
    {
        var scene = await DraftSteps.OpenAsync();
        await scene.OpenAsync("CN3");
        await DraftOneOffAsync(scene, "CN1", "A-1", "~X --quantity 9", "10-19");
        await DraftOneOffAsync(scene, "CN2", "A-2", "~Y --quantity 4", "20-29");
        await DraftOneOffAsync(scene, "CN3", "A-3", "~X --quantity 1", "10-29");
        await scene.RunAsync("checkout ~A --revision A-3");
        await scene.ApproveAsync("CN1");
        await scene.ApproveAsync("CN2");
        await scene.RunAsync("checkin ~A --revision A-3");

        await scene.ApproveAsync("CN3");

        Assert.Equal("X*9 Y*4", await scene.LeavesAsync("10"));
        Assert.DoesNotContain(await scene.WarningsAsync("CN3"), one => one.Contains("undoes-change"));
    }

    [Fact]
    public async Task A_one_off_that_is_made_after_a_release_is_not_merged_and_warns()
    {
        var scene = await DraftSteps.OpenAsync();
        await DraftOneOffAsync(scene, "CN1", "A-1", "~X --quantity 9", "10-19");
        await scene.ApproveAsync("CN1");
        await DraftOneOffAsync(scene, "CN2", "A-2", "~Y --quantity 4", "15-29");

        await scene.ApproveAsync("CN2");

        Assert.Equal("X Y*4", await scene.LeavesAsync("15"));
        Assert.Contains(
            "undoes-change: A A-2 lacks the changes of A A-1, so it undoes them in serial 15-19 of T.",
            await scene.WarningsAsync("CN2"));
    }

    [Fact]
    public async Task A_main_revision_that_takes_the_units_of_a_one_off_warns()
    {
        var scene = await DraftSteps.OpenAsync();
        await DraftOneOffAsync(scene, "CN1", "A-1", "~X --quantity 9", "105-");
        await scene.ApproveAsync("CN1");

        await scene.RunAsync("line set ~A ~Y --quantity 4 --change ~CN2 --context ~T --serial 120-");

        Assert.Equal(
            ["undoes-change: A B lacks the changes of A A-1, so it undoes them in serial 120- of T."],
            await scene.WarningsAsync("CN2"));
    }

    [Fact]
    public async Task A_revision_that_has_made_the_same_change_undoes_nothing()
    {
        var scene = await DraftSteps.WithLaterRevisionAsync("line set ~A ~Y --quantity 5");
        await scene.RunAsync("change replace ~CN1 ~X ~Z");
        await scene.ApproveAsync("CN1");

        await scene.RunAsync("line add ~A ~W --change ~CN2 --context ~T --serial 50-");

        Assert.DoesNotContain(await scene.WarningsAsync("CN2"), one => one.Contains("undoes-change"));
    }

    [Fact]
    public async Task A_conflict_between_one_offs_goes_back_to_the_author()
    {
        var scene = await DraftSteps.OpenAsync();
        await DraftOneOffAsync(scene, "CN1", "A-1", "~X --quantity 9", "10-19");
        await DraftOneOffAsync(scene, "CN2", "A-2", "~X --quantity 4", "10-19");
        await scene.ApproveAsync("CN1");

        Assert.Contains("ours is", await scene.RefusalOfAsync("change submit ~CN2"));
        await scene.RunAsync("change merge ~CN2 --choose *=ours");
        await scene.ApproveAsync("CN2");
        Assert.Equal("X*4 Y", await scene.LeavesAsync("10"));
    }

    [Fact]
    public async Task A_direct_release_warns_of_the_change_that_it_undoes()
    {
        var scene = await DraftSteps.WithLaterRevisionAsync("line set ~A ~Y --quantity 5");
        await scene.RunAllAsync(
            "revise ~A --revision A --one-off", "effectivity set ~A --revision A-1 --context ~T --serial 90-");

        var remarks = await scene.RemarksAsync("state set released ~A --revision A-1");

        Assert.Contains("A A-1 lacks the changes of A B, so it undoes them in serial 100- of T.", remarks);
    }

    private static Task DraftOneOffAsync(Scene scene, string notice, string label, string edit, string serials) =>
        scene.RunAllAsync(
            "revise ~A --revision A --one-off",
            $"line set ~A {edit} --revision {label} --change ~{notice} --context ~T --serial {serials}");
}
