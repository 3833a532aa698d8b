namespace Plm.Tests.Change;

/// <summary>A draft has one plan for all its edits, and no command changes or contradicts that in silence.</summary>
public sealed class DraftPlanTests
{
    private const string FirstEdit = "line set ~A ~X --quantity 2 --change ~CN1 --context ~T --serial 100-";

    [Theory, InlineData("--context ~T --serial 200-"), InlineData("--date 2099-01-01..")]
    public async Task A_later_edit_for_other_units_does_not_move_the_earlier_ones(string units)
    {
        var scene = await DraftSteps.OpenAsync(FirstEdit);

        var refusal = await scene.RefusalOfAsync($"line set ~A ~Y --quantity 3 --change ~CN1 {units}");
        await scene.RunAsync("line add ~A ~Z --change ~CN1 --context ~T --serial 100-");
        await scene.ApproveAsync("CN1");

        Assert.Contains("CN1 plans it for other units", refusal);
        Assert.Equal(["X Y", "X*2 Y Z"], [await scene.LeavesAsync("99"), await scene.LeavesAsync("100")]);
    }

    [Theory]
    [InlineData("effectivity set ~A --change ~CN1 --context ~T --serial 300-")]
    [InlineData("effectivity clear ~A --change ~CN1 --context ~T --kind serial")]
    public async Task A_range_that_the_notices_plan_would_override_is_refused(string command)
    {
        var scene = await DraftSteps.OpenAsync(FirstEdit);

        Assert.Contains("its notice plans those ranges", await scene.RefusalOfAsync(command));
    }

    [Theory, InlineData("", ""), InlineData("--date 2099-01-01..", "date 2099-01-01..")]
    public async Task A_plan_can_be_dropped_or_made_anew(string units, string planned)
    {
        var scene = await DraftSteps.OpenAsync(FirstEdit);

        await scene.RunAsync($"change add ~CN1 ~A --replan {units}");

        var effect = (await scene.PreviewAsync("CN1")).Effects.Single(one => one.Revision == "B");
        Assert.Equal(planned, string.Concat(effect.Effectivities.Select(stamp => stamp.Describe())));
    }

    [Fact]
    public async Task An_edit_in_a_view_that_lacks_the_part_says_to_branch_it()
    {
        var scene = await DraftSteps.OpenAsync();

        var refusal = await scene.RefusalOfAsync("line set ~A ~Y --quantity 3 --change ~CN1 --view Manufacturing");

        Assert.Contains("A has no version in Manufacturing. Branch it into that view first.", refusal);
    }

    [Fact]
    public async Task An_obsolete_child_is_called_obsolete_where_it_blocks_a_release()
    {
        var scene = await DraftSteps.OpenAsync("state set obsolete ~Y", FirstEdit);

        Assert.Equal(
            "A B uses Y, which is obsolete, so replace it or remove its line.",
            scene.Plain((await scene.PreviewAsync("CN1")).Problems.Single()));
    }

    [Fact]
    public async Task A_part_is_shown_with_its_drawings()
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();

        Assert.Matches("Described by +Dwg A", scene.Plain(await scene.RunAsync("show ~A")));
    }
}
