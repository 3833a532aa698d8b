using Plm.Tests.Change;

namespace Plm.Tests.Versioning;

/// <summary>The limit is 4 levels. A holds B, which holds C. X holds Y, which holds Z. W is loose.</summary>
public sealed class LevelLimitTests(SmallLimitsServer small) : IClassFixture<SmallLimitsServer>
{
    private readonly Scene _scene = new(small.Server);

    [Theory]
    [InlineData("checkout ~C", "line add ~C ~X")]
    [InlineData("checkout ~B; line add ~B ~X; checkin ~B; checkout ~Z", "line add ~Z ~W")]
    [InlineData("checkout ~B; line add ~B ~X; checkin ~B; checkout ~W", "line add ~W ~A")]
    [InlineData("checkout ~C", "line add ~C ~W --substitute ~X")]
    [InlineData("change create --number ~CN --title Deep", "line add ~C ~X --change ~CN")]
    [InlineData(
        "checkout ~C; line add ~C ~W; checkin ~C; change create --number ~CN --title Deep", "change replace ~CN ~W ~X")]
    [InlineData(
        "checkout ~B; line add ~B ~X; checkin ~B; checkout ~B; line remove ~B ~X; checkin ~B; "
        + "checkout ~Z; line add ~Z ~W; checkin ~Z",
        "rollback ~B --to 2")]
    [InlineData(
        "sandbox create ~s; sandbox checkout ~s ~B; line add ~B ~X --sandbox ~s; "
        + "checkout ~Z; line add ~Z ~W; checkin ~Z",
        "sandbox checkin ~s")]
    [InlineData(
        "sandbox create ~s; sandbox checkout ~s ~B ~Z; line add ~B ~X --sandbox ~s", "line add ~Z ~W --sandbox ~s")]
    public async Task No_edit_builds_past_the_limit(string before, string edit)
    {
        await ImportAsync();
        await _scene.RunAllAsync(before.Split("; "));

        var refusal = await _scene.RefusalOfAsync(edit);

        Assert.Contains("5 levels", refusal);
        Assert.Contains("Levels, which is 4", refusal);
        await _scene.RowsAsync("A");
    }

    [Theory]
    [InlineData("C X 1")]
    [InlineData("N1 N2 1", "N2 N3 1", "N3 X 1")]
    [InlineData("C N1 1", "N1 N2 1", "N2 N3 1")]
    public async Task An_import_counts_the_levels_that_are_stored_above_and_below_it(params string[] lines)
    {
        await ImportAsync();

        var refusal = await RefusedAsync(ErrorReason.LimitExceeded, _scene.ImportAsync(lines));

        Assert.Contains("Levels, which is 4", refusal.Status.Detail);
    }

    [Fact]
    public async Task A_structure_at_the_limit_can_be_read_traced_and_released()
    {
        await ImportAsync();

        await _scene.RunAllAsync(
            "checkout ~B", "line add ~B ~X", "checkin ~B", "where-used ~Z --all",
            "state set released ~A --recursive");

        Assert.Equal(4, (await _scene.RowsAsync("A")).Max(row => row.Level));
    }

    [Fact]
    public async Task A_structure_that_is_too_deep_already_can_be_edited_and_mended()
    {
        await ImportAsync();
        await _scene.ImportAsync("C W 1");
        var deep = (await _scene.GetAsync("X")).MasterId;
        var leaf = (await _scene.GetAsync("W")).MasterId;
        await small.Server.QueryAsync($"UPDATE versioning.lines SET child_id = {deep} WHERE child_id = {leaf}");

        await _scene.RunAllAsync("checkout ~B ~C", "line add ~B ~W", "line remove ~C ~X", "checkin ~B ~C");

        Assert.Equal(2, (await _scene.RowsAsync("A")).Max(row => row.Level));
    }

    private async Task ImportAsync()
    {
        await _scene.ImportAsync("A B 1", "B C 1", "X Y 1", "Y Z 1");
        await _scene.CreateAsync("W");
    }
}
