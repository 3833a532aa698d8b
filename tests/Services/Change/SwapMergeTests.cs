namespace Plm.Tests.Change;

/// <summary>Two notices that each put a part in one place of A, in the scenes of <see cref="DraftSteps"/>.</summary>
public sealed class SwapMergeTests
{
    [Theory]
    [InlineData("--find-number 10", true, "W Y")]
    [InlineData("--designators U1", true, "W Y")]
    [InlineData("--designators U2", false, "W X Y")]
    public async Task Different_parts_in_one_place_are_a_conflict(string place, bool removesX, string ours)
    {
        var scene = await BothAsync(place, removesX, "W");

        Assert.Contains("conflicts with a later release", await scene.RefusalOfAsync("change merge ~CN2"));
        await scene.RunAsync("change merge ~CN2 --choose *=ours");
        await scene.ApproveAsync("CN2");
        Assert.Equal(ours, await scene.LeavesAsync("1"));
    }

    [Theory]
    [InlineData(true, "Z", "Y Z")]
    [InlineData(false, "W", "W X Y Z")]
    public async Task The_same_swap_is_made_once_and_new_lines_may_draw_one_find_number(
        bool removesX, string second, string leaves)
    {
        var scene = await BothAsync($"--find-number {(removesX ? 10 : 30)}", removesX, second);

        await scene.ApproveAsync("CN2");

        Assert.Equal(leaves, await scene.LeavesAsync("1"));
    }

    [Theory]
    [InlineData("line add ~A ~Z --designators R1,R2", "line add ~A ~W --designators r2,r1", "W X Y")]
    [InlineData("line remove ~A ~X; line add ~A ~Z --find-number 10", null, "W Y")]
    public async Task One_place_is_a_conflict_however_each_side_came_to_it(string first, string second, string ours)
    {
        var scene = await WithPlacedPartAsync();
        await scene.RunAllAsync([.. first.Split("; ").Select(edit => $"{edit} --change ~CN1")]);
        await scene.RunAsync(second is null ? "change replace ~CN2 ~X ~W" : $"{second} --change ~CN2");
        await scene.ApproveAsync("CN1");

        await scene.RunAsync("change merge ~CN2 --choose *=ours");
        await scene.ApproveAsync("CN2");

        Assert.Equal(ours, await scene.LeavesAsync("1"));
    }

    private static Task<Scene> WithPlacedPartAsync() => DraftSteps.OpenAsync(
        "revise ~A", "checkout ~A", "line set ~A ~X --find-number 10 --designators U1", "checkin ~A",
        "state set released ~A");

    /// <summary>X was at 10 and U1. CN1 has put Z in the place and is released, and CN2 has put another part.</summary>
    private static async Task<Scene> BothAsync(string place, bool removesX, string second)
    {
        var scene = await WithPlacedPartAsync();
        foreach (var (notice, part) in new[] { ("CN1", "Z"), ("CN2", second) })
        {
            await scene.RunAllAsync(removesX ? [$"line remove ~A ~X --change ~{notice}"] : []);
            await scene.RunAsync($"line add ~A ~{part} {place} --change ~{notice}");
        }

        await scene.ApproveAsync("CN1");
        return scene;
    }
}
