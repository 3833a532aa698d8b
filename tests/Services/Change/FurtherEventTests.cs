using Plm.Hooks.V1;

namespace Plm.Tests.Change;

/// <summary>An indicator's rule holds for the whole server.</summary>
[Collection(typeof(Alone))]
public sealed class FurtherEventTests
{
    [Fact]
    public async Task A_delegate_is_asked_again_on_the_events_that_its_rule_names_even_after_a_failure()
    {
        await using var hooks = await TestHooks.StartAsync();
        var scene = await Scene.OnAsync();
        await scene.CreateAsync("Early", "Edited", "Renamed", "Raised");
        await scene.SupersedeAsync(scene.Ref("Early"));
        var calls = 0;
        hooks.Decide = asked => Interlocked.Increment(ref calls) == 1
            ? throw new IOException("Down.")
            : new() { Answers = { asked.Questions.Select(_ => new Values { Values_ = { ["set"] = "true" } }) } };
        try
        {
            await scene.ApplyAsync($$"""
                custom_events: [{ name: ~hold }]
                indicators:
                  - name: pending
                    delegate: '{{hooks.Address}}'
                    events: [versioning.superseded.#, workflow.custom-~hold.*]
                """);
            Assert.Contains("versioning.superseded.#", await scene.RunAsync("export-config"));

            await scene.RunAsync("rename ~Renamed --name Other");
            await scene.SupersedeAsync(scene.Ref("Edited"));
            await scene.RunAsync("raise ~hold --object ~Raised");

            await UntilAsync("both are marked", async () =>
                await scene.IndicatorsAsync("Edited") + await scene.IndicatorsAsync("Raised") == "A:pendingA:pending");
            Assert.Equal(("", ""), (await scene.IndicatorsAsync("Early"), await scene.IndicatorsAsync("Renamed")));
        }
        finally
        {
            await scene.ApplyAsync("indicators: [{ name: pending }]");
            await scene.RunAsync("change indicator pending auto ~Edited ~Raised");
        }
    }

    [Theory]
    [InlineData("events: versioning.checked-in.#", "need a delegate")]
    [InlineData("delegate: 'http://unused.invalid', events: versioning.checked-in", "expected a pattern")]
    [InlineData("delegate: 'http://unused.invalid', events: '*.checked-in.part'", "expected a pattern")]
    public async Task Events_that_could_never_count_are_refused(string keys, string expected)
    {
        var scene = await Scene.OnAsync();

        var refusal = await RefusedAsync(
            ErrorReason.InvalidFile, scene.ApplyAsync($"indicators: [{{ name: pending, {keys} }}]", dryRun: true));

        Assert.Contains(expected, Assert.Single(refusal.Problems()));
    }
}
