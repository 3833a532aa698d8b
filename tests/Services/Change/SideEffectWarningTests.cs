namespace Plm.Tests.Change;

/// <summary>What a release does to the drawings, references and variances of the units.</summary>
public sealed class SideEffectWarningTests
{
    [Fact]
    public async Task A_part_that_is_released_on_a_superseded_drawing_is_warned_of()
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        await scene.RunAllAsync(
            "revise ~Dwg", "state set released ~Dwg", "change add ~CN ~A --context ~T --serial 100-");

        Assert.Equal(
            ["outdated-drawing: A B is described by Dwg A, although Dwg B is released."], await scene.WarningsAsync());
    }

    [Theory, InlineData(false), InlineData(true)]
    public async Task An_obsolete_drawing_is_warned_of_while_units_are_built_to_it(bool isReplaced)
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        await scene.OpenAsync("Redraw");
        await scene.RunAsync("change add ~Redraw ~A ~Dwg");
        await scene.RunAsync(isReplaced ? "show ~A" : "change add ~Redraw ~A --context ~T --serial 100-");
        await scene.ApproveAsync("Redraw");

        await scene.RunAsync("change add ~CN ~Dwg --revision A --target obsolete");

        Assert.Equal(
            isReplaced ? [] : ["still-used: A A is released, and is still described by Dwg A."],
            await scene.WarningsAsync());
    }

    [Fact]
    public async Task A_document_that_released_parts_refer_to_changes_in_all_their_units()
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        await scene.RunAllAsync(
            "create ~Spec --type document", "state set released ~Spec", "revise ~Y", "checkout ~Y",
            "link add ~Y ~Spec --kind references", "checkin ~Y", "state set released ~Y", "change add ~CN ~Spec");

        Assert.Equal(
            ["changes-references: Spec B holds for every unit of Y B, since a reference names no revision."],
            await scene.WarningsAsync());
    }

    [Theory]
    [InlineData("--context ~T --serial 100-119", "110-", true)]
    [InlineData("--context ~T --serial 100-119", "120-", false)]
    [InlineData("--expires 2099-01-01", "120-", true)]
    [InlineData("--expires 2001-01-01", "120-", false)]
    public async Task A_revision_that_takes_units_from_under_a_variance_is_warned_of(
        string scope, string serials, bool isWarned)
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        await scene.OpenAsync("DV", "deviation");
        await scene.RunAsync($"change affect ~DV ~X {scope}");
        await scene.ApproveAsync("DV");

        await scene.AddAsync("CN", "X", scene.Serial("T", serials));

        Assert.Equal(
            isWarned ? [$"ends-variance: DV is for X A, so it no longer holds in serial {serials} of T."] : [],
            await scene.WarningsAsync());
    }
}
