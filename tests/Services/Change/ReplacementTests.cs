namespace Plm.Tests.Change;

/// <summary>Where-used and replacing. T uses A, and A uses X and Y. All are released, and Z is new.</summary>
public sealed class ReplacementTests
{
    [Fact]
    public async Task Where_used_lists_a_released_revision_that_earlier_serials_still_have()
    {
        var scene = await OpenAsync();
        await ChangeAsync(scene, "--context ~T --serial 100-", "line remove ~A ~X");

        Assert.Equal(
            ["T A: latest revision; effective for some units", "A A: effective for some units"],
            await UsesAsync(scene, "X --all"));
    }

    [Theory, InlineData(""), InlineData("--context ~T --serial 1-")]
    public async Task Where_used_leaves_out_a_revision_that_was_replaced_in_every_unit(string range)
    {
        var scene = await OpenAsync();
        await ChangeAsync(scene, range, "line remove ~A ~X");

        Assert.Empty(await UsesAsync(scene, "X"));
    }

    [Fact]
    public async Task Where_used_lists_a_use_in_a_view_and_replace_revises_it_there()
    {
        var scene = await OpenAsync();
        await RunAllAsync(
            scene, "create ~Glue", "state set released ~Glue", "view branch Manufacturing ~A",
            "checkout ~A --revision A.A", "line add ~A ~Glue --revision A.A", "checkin ~A --revision A.A",
            "state set released ~A --revision A.A");

        Assert.Equal(
            ["A A.A: in Manufacturing; latest revision; effective for some units"], await UsesAsync(scene, "Glue"));
        await scene.RunAsync("change replace ~CN ~Glue ~Z");
        await scene.ApproveAsync("CN");

        var rows = await scene.RowsAsync("A", new() { View = "Manufacturing", State = "released" });
        Assert.Equal(["A A.B", "X A", "Y A", "Z A"], rows.Select(row => scene.Plain($"{row.Number} {row.Revision}")));
        Assert.Equal("A/A.1 X/A.1 Y/A.1", await scene.BomAsync("A"));
    }

    [Fact]
    public async Task Where_used_lists_a_substitute_and_replace_replaces_it()
    {
        var scene = await OpenAsync();
        await RunAllAsync(scene, "create ~S", "state set released ~S");
        await ChangeAsync(scene, "", "line set ~A ~X --substitute ~S");

        Assert.Equal(["A B: substitute; latest revision; effective for some units"], await UsesAsync(scene, "S"));
        await scene.RunAsync("change replace ~CN ~S ~Z");

        var line = (await scene.RowsAsync("A")).Single(row => row.Number == scene["~X"]);
        Assert.Equal([scene["~Z"]], line.Substitutes);
    }

    [Theory]
    [InlineData("", "Z Y", "Z Y", "Z Y*5", "Z Y*5")]
    [InlineData("--context ~T --serial 50-", "X Y", "Z Y", "Z Y*5", "Z Y*5")]
    [InlineData("--context ~T --serial 50-60", "X Y", "Z Y", "X Y*5", "X Y*5")]
    [InlineData("--context ~T --serial 150-", "X Y", "X Y", "X Y*5", "Z Y*5")]
    public async Task Replace_reaches_the_units_asked_for_and_brings_them_no_other_change(
        string range, string in1, string in50, string in100, string in150)
    {
        var scene = await OpenAsync();
        await ChangeAsync(scene, "--context ~T --serial 100-", "line set ~A ~Y --quantity 5");

        await scene.RunAsync($"change replace ~CN ~X ~Z {range}");
        await scene.ApproveAsync("CN");

        Assert.Equal([in1, in50, in100, in150], await LeavesAsync(scene, "1", "50", "100", "150"));
    }

    [Fact]
    public async Task Replace_puts_a_new_part_on_the_notice_with_what_is_unreleased_below_it()
    {
        var scene = await OpenAsync();
        await scene.ImportAsync("Z Inner 1", "Z Y 1");

        await scene.RunAsync("change replace ~CN ~X ~Z");

        Assert.Empty((await scene.PreviewAsync("CN")).Problems);
        await scene.ApproveAsync("CN");
        Assert.Equal("T/A.1 A/B.2 Z/A.2 Inner/A.1 Y/A.1 Y/A.1", await scene.BomAsync("T", "1"));
    }

    [Fact]
    public async Task A_second_replacement_goes_into_the_same_drafts_and_may_not_move_them_to_other_units()
    {
        var scene = await OpenAsync();
        await scene.CreateAsync("W");
        await ChangeAsync(scene, "--context ~T --serial 100-", "line set ~A ~Y --quantity 5");
        await scene.RunAsync("change replace ~CN ~X ~Z --context ~T --serial 50-");

        var elsewhere = await scene.TryAsync("change replace ~CN ~Y ~W --context ~T --serial 150-");
        await scene.RunAsync("change replace ~CN ~Y ~W --context ~T --serial 50-");
        await scene.ApproveAsync("CN");

        Assert.Contains("the notice plans it for other units", elsewhere.Errors);
        Assert.Equal(["X Y", "Z W", "Z W*5"], await LeavesAsync(scene, "49", "50", "100"));
    }

    [Fact]
    public async Task Replace_reaches_earlier_serials_when_only_they_have_the_part()
    {
        var scene = await OpenAsync();
        await ChangeAsync(scene, "--context ~T --serial 100-", "line remove ~A ~X");

        var later = await scene.TryAsync("change replace ~CN ~X ~Z --context ~T --serial 200-");
        await scene.RunAsync("change replace ~CN ~X ~Z");
        await scene.ApproveAsync("CN");

        Assert.Contains("none of the units asked for has it", later.Errors);
        Assert.Equal(["Z Y", "Z Y", "Y"], await LeavesAsync(scene, "1", "99", "100"));
        Assert.Empty(await UsesAsync(scene, "X"));
    }

    [Fact]
    public async Task Replace_names_the_uses_that_it_leaves()
    {
        var scene = await OpenAsync();
        await scene.ImportAsync("Gone X 1", "Theirs X 1");
        await RunAllAsync(scene, "state set released ~Gone", "state set obsolete ~Gone");
        await scene.OpenAsync("Other");
        await scene.AddAsync("Other", "Theirs");

        var outcome = await scene.TryAsync("change replace ~CN ~X ~Z");

        Assert.Equal(0, outcome.ExitCode);
        Assert.Contains("Gone A keeps X: it is obsolete", scene.Plain(outcome.Errors));
        Assert.Contains("Theirs A keeps X: it is the draft of another notice", scene.Plain(outcome.Errors));
    }

    [Fact]
    public async Task Where_used_counts_the_drafts_of_open_notices_and_not_those_of_canceled_ones()
    {
        var scene = await OpenAsync();
        await scene.OpenAsync("Other");
        await RunAllAsync(scene, "line add ~A ~Z --change ~CN", "line add ~A ~Z --change ~Other");

        Assert.Equal(["A B: latest revision", "A B@Other: draft"], await UsesAsync(scene, "Z"));
        Assert.Equal(["A B@Other: "], await UsesAsync(scene, "Z --change ~Other"));
        await RunAllAsync(scene, "change cancel ~Other", "change cancel ~CN");

        Assert.Empty(await UsesAsync(scene, "Z"));
    }

    [Fact]
    public async Task Replace_drafts_beside_another_notice_and_releases_none_of_its_edits()
    {
        var scene = await OpenAsync();
        await scene.OpenAsync("Other");
        await scene.RunAsync("line set ~A ~Y --quantity 5 --change ~Other");

        await scene.RunAsync("change replace ~CN ~X ~Z --context ~T --serial 50-");
        await scene.ApproveAsync("CN");

        Assert.Equal(["X Y", "Z Y"], await LeavesAsync(scene, "49", "50"));
    }

    [Fact]
    public async Task A_second_replacement_names_the_units_that_its_one_off_does_not_reach()
    {
        var scene = await OpenAsync();
        await ChangeAsync(scene, "--context ~T --serial 100-", "line set ~A ~Y --quantity 5");
        await scene.RunAsync("change replace ~CN ~X ~Z --context ~T --serial 10-20");

        Assert.Contains("A A keeps X: the notice has A A-1", await scene.RemarksAsync("change replace ~CN ~X ~Z"));
    }

    private static async Task<Scene> OpenAsync()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "T A 1", "A X 1", "A Y 1");
        await scene.CreateAsync("Z");
        await scene.OpenAsync("CN");
        return scene;
    }

    /// <summary>Releases one edit of A.</summary>
    private static async Task ChangeAsync(Scene scene, string range, string edit)
    {
        var notice = $"CN{Guid.NewGuid():N}";
        await scene.OpenAsync(notice);
        await RunAllAsync(scene, $"change add ~{notice} ~A {range}", "checkout ~A", edit, "checkin ~A");
        await scene.ApproveAsync(notice);
    }

    private static async Task RunAllAsync(Scene scene, params string[] commands)
    {
        foreach (var command in commands)
        {
            await scene.RunAsync(command);
        }
    }

    private static async Task<IEnumerable<string>> UsesAsync(Scene scene, string arguments) =>
        Csv(scene.Plain(await scene.RunAsync($"where-used ~{arguments} --format csv")))
            .Select(row => $"{row["number"]} {row["revision"]}: {row.GetValueOrDefault("remark")}");

    /// <summary>For each serial of T, what A holds, as in "X Y*5".</summary>
    private static async Task<List<string>> LeavesAsync(Scene scene, params string[] serials)
    {
        var boms = new List<string>();
        foreach (var serial in serials)
        {
            var leaves = (await scene.BomAsync("T", serial)).Split(' ').Skip(2);
            boms.Add(string.Join(' ', leaves).Replace("/A.1", "", StringComparison.Ordinal));
        }

        return boms;
    }
}
