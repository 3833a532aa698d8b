namespace Plm.Tests.Change;

public sealed class IndicatorOverrideTests
{
    [Fact]
    public async Task A_given_value_outlasts_events_and_recalculations_until_it_is_handed_back()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "A B 1");
        await scene.OpenAsync("CR", "change-request", "A");

        await scene.RunAsync("change indicator pending off ~A --comment Duplicate");
        await scene.RunAsync("change indicator hanging on ~B");
        Assert.Equal(("", "A:hanging"), await BothAsync(scene));

        await scene.OpenAsync("CR2", "change-request", "A", "B");
        await scene.RunAsync("change recalculate ~CR2");
        Assert.Equal(("", "A:pending+hanging"), await BothAsync(scene));
        var listed = await scene.RunAsync("change overrides");
        Assert.Matches(scene["~A +A +Design +pending +off +admin +Duplicate"], listed);

        await scene.RunAsync("change indicator pending auto ~A");
        await scene.RunAsync("change indicator hanging auto ~B");
        Assert.Equal(("A:pending", "A:pending"), await BothAsync(scene));
        Assert.DoesNotContain(scene.Prefix, await scene.RunAsync("change overrides"));
    }

    [Theory]
    [InlineData("variance off ~A", "would then hide an approved variance")]
    [InlineData("urgent on ~A", "one of pending")]
    [InlineData("pending on ~CR", "has no indicators")]
    public async Task What_cannot_be_given_a_value_is_refused(string arguments, string expected)
    {
        var scene = await Scene.OnAsync();
        await scene.CreateAsync("A");
        await scene.OpenAsync("CR", "change-request");

        Assert.Contains(expected, (await scene.TryAsync($"change indicator {arguments}")).Errors);
    }

    private static async Task<(string, string)> BothAsync(Scene scene) =>
        (await scene.IndicatorsAsync("A"), await scene.IndicatorsAsync("B"));
}
