using Plm.Versioning.V1;

namespace Plm.Tests.Change;

public sealed class ReleaseWarningTests
{
    [Fact]
    public async Task An_ordinary_change_for_later_units_has_no_warning()
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        await scene.AddAsync("CN", "A", scene.Serial("T", "100-"));
        await scene.EditAsync("A", LineOperation.Set, "X", "2");

        Assert.Empty((await scene.PreviewAsync("CN")).Warnings);
    }

    [Fact]
    public async Task A_range_of_an_end_item_that_lacks_the_part_is_warned_of_with_the_units_that_it_does_change()
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        await scene.RunAllAsync("create ~U", "change add ~CN ~X --context ~U --serial 100-");

        Assert.Equal(
            [
                "changes-built-units: X B changes every unit of T, built ones included.",
                "end-item-lacks-part: X B is planned for serial 100- of U, but U does not contain X.",
            ],
            await scene.WarningsAsync());
    }

    [Fact]
    public async Task An_obsolete_part_on_a_new_line_is_warned_of()
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        await scene.RunAllAsync(
            "create ~Old", "state set released ~Old", "revise ~Old", "state set released ~Old",
            "state set obsolete ~Old", "change add ~CN ~A --context ~T --serial 100-");
        await scene.EditAsync("A", LineOperation.Add, "Old");

        Assert.Equal(["obsolete-part: A B has a new line for Old, which is obsolete."], await scene.WarningsAsync());
    }

    [Theory, InlineData("in-work", "not released"), InlineData("obsolete", "obsolete")]
    public async Task A_substitute_that_cannot_be_built_with_is_warned_of(string state, string words)
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        await scene.RunAllAsync(
            "create ~Spare", $"state set {state} ~Spare", "change add ~CN ~A --context ~T --serial 100-",
            "checkout ~A", "line set ~A ~X --substitute ~Spare", "checkin ~A");

        Assert.Equal(
            [$"unusable-substitute: A B has the substitute Spare, which is {words}."], await scene.WarningsAsync());
    }

    [Theory]
    [InlineData("revise ~Dwg", "A B is described by Dwg A, while Dwg B is in-work and is not released with it.")]
    [InlineData("link add ~A ~Sketch --kind describes", "A B is described by Sketch A, which is in-work.")]
    public async Task A_part_that_is_released_while_its_drawing_is_in_work_is_warned_of(string command, string text)
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        await scene.RunAllAsync(
            "create ~Sketch --type document", "change add ~CN ~A --context ~T --serial 100-", "checkout ~A", command,
            "checkin ~A");

        Assert.Equal([$"unreleased-drawing: {text}"], await scene.WarningsAsync());
    }

    [Fact]
    public async Task A_drawing_that_is_revised_without_its_part_reaches_no_unit()
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        await scene.AddAsync("CN", "Dwg");

        Assert.Equal(
            ["reaches-no-unit: Dwg B reaches no unit: A A stays described by Dwg A. Revise A with it."],
            await scene.WarningsAsync());
    }

    [Fact]
    public async Task A_revision_that_every_unit_passes_over_is_warned_of()
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        await scene.RunAllAsync("effectivity set ~Y --context ~T --serial 1-", "change add ~CN ~Y");

        Assert.StartsWith("reaches-no-unit: Y B would reach no unit", (await scene.WarningsAsync())[0]);
    }

    [Fact]
    public async Task A_revision_with_no_range_that_later_units_pass_over_is_warned_of()
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        await scene.AddAsync("CN", "Y", scene.Serial("T", "100-"));
        await scene.ApproveAsync("CN");
        await scene.OpenAsync("Next");
        await scene.AddAsync("Next", "Y");

        Assert.Equal(
            [
                "changes-built-units: Y C changes serial 0-99 of T, built ones included.",
                "skips-later-units: Y C has no effectivity, so it goes only to the units outside the ranges of older "
                    + "revisions: serial 100- of T keeps B.",
                "brings-change-forward: Y C builds on Y B, so it brings that change forward to serial 0-99 of T.",
            ],
            await scene.WarningsAsync("Next"));
    }

    [Theory, InlineData("2001-01-01..", true), InlineData("2099-01-01..", false)]
    public async Task Days_that_have_passed_are_those_of_built_units(string days, bool warns)
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        await scene.RunAsync($"change add ~CN ~Y --date {days}");

        Assert.Equal(warns, (await scene.WarningsAsync()).Exists(one => one.Contains("changes-built-units:")));
    }

    [Fact]
    public async Task A_downstream_view_that_keeps_its_own_version_is_warned_of()
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        await scene.RunAllAsync(
            "view branch Manufacturing ~A", "state set released ~A --view Manufacturing",
            "change add ~CN ~A --context ~T --serial 100-");

        Assert.Equal(
            ["view-lags: A A.A (Manufacturing) stays as it is, so that view does not get the changes of A B."],
            await scene.WarningsAsync());
    }
}
