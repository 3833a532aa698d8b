namespace Plm.Tests.Lifecycle;

/// <summary>Units were built with a released revision, so only a step back takes it out of their BOMs.</summary>
public sealed class StayingEffectiveTests
{
    private const string WithA = "Top/A.1 P/A.1";
    private const string WithB = "Top/A.1 P/B.1";

    [Theory]
    [InlineData("state set in-work ~P")]
    [InlineData("state demote ~P")]
    [InlineData("state reassign reviewed ~P --state in-work")]
    public async Task A_step_back_takes_a_revision_out_of_its_units_and_the_tool_says_so(string command)
    {
        var scene = await ReleasedAsync();

        var outcome = await scene.TryAsync(command);

        Assert.Contains("P B stops counting for any unit, built ones included", scene.Plain(outcome.Errors));
        Assert.Equal(WithA, await scene.BomAsync("Top", "60"));
        Assert.DoesNotContain("Warning", (await scene.TryAsync("state set released ~P")).Errors);
        Assert.Equal(WithB, await scene.BomAsync("Top", "60"));
    }

    private static async Task<Scene> ReleasedAsync()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "Top P 1");
        await scene.ReviseAsync("P");
        await scene.SetStateAsync("P", "released");
        await scene.RunAsync("effectivity set ~P --context ~Top --serial 50-");
        return scene;
    }
}
