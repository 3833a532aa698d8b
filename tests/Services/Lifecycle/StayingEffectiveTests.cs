namespace Plm.Tests.Lifecycle;

/// <summary>Units were built with a released revision, so only a step back takes it out of their BOMs.</summary>
public sealed class StayingEffectiveTests
{
    private const string WithA = "Top/A.1 P/A.1";
    private const string WithB = "Top/A.1 P/B.1";

    [Fact]
    public async Task A_released_revision_still_counts_in_a_review_and_in_a_later_state()
    {
        var scene = await ReleasedAsync();
        await scene.ApplyAsync("""
            lifecycles:
              - name: ~long
                states:
                  - { key: in-work }
                  - key: released
                    frozen: true
                    released: true
                    transitions: { lock: under-review, promote: ~phase-out }
                  - { key: ~phase-out }
                  - { key: under-review, locked: true }
            """);
        await scene.RunAsync("state reassign ~long ~P --preserve-state");

        await scene.SetStateAsync("P", "under-review");
        Assert.Equal(WithB, await scene.BomAsync("Top", "60"));
        await scene.SetStateAsync("P", "released");
        await scene.RunAsync("state promote ~P");
        await scene.SetStateAsync("P", "under-review");
        await scene.SetStateAsync("P", scene["~phase-out"]);

        Assert.Equal(("phase-out", WithB), (await scene.StatesAsync("P"), await scene.BomAsync("Top", "60")));
    }

    [Theory]
    [InlineData("state set in-work ~P")]
    [InlineData("state demote ~P")]
    [InlineData("state reassign reviewed ~P --state in-work")]
    public async Task A_step_back_takes_a_revision_out_of_its_units_and_the_tool_says_so(string command)
    {
        var scene = await ReleasedAsync();

        var outcome = await scene.TryAsync(command);

        Assert.Contains("P B was released, and now counts for no unit", scene.Plain(outcome.Errors));
        Assert.Equal(WithA, await scene.BomAsync("Top", "60"));
        Assert.DoesNotContain("Warning", (await scene.TryAsync("state set released ~P")).Errors);
        Assert.Equal(WithB, await scene.BomAsync("Top", "60"));
    }

    [Fact]
    public async Task Reassigning_takes_a_release_back_only_to_a_state_that_is_named()
    {
        var scene = await ReleasedAsync();

        await RefusedAsync(ErrorReason.Frozen, scene.ReassignAsync("reviewed", "P"));
        await scene.RunAsync("state reassign reviewed ~P --preserve-state");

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
