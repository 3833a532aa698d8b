using System.Collections.Concurrent;

namespace Plm.Tests.Change;

[Collection(typeof(Alone))]
public sealed class LargeReleaseTests
{
    [Theory, InlineData(false), InlineData(true)]
    public async Task Readers_see_a_release_of_a_thousand_parts_whole_or_not_at_all(bool kill)
    {
        var scene = await ChangeSteps.ReleasedAsync(
            Serving.Cluster, [.. Enumerable.Range(0, 1000).Select(number => $"Top P{number} 1")]);
        await using var hooks = await TestHooks.StartAsync();
        await scene.ApplyAsync(
            $"types: [{{ name: ~eco, parent: change-notice }}]\nimpact_delegates: "
                + $"[{{ name: ~d, address: '{hooks.Address}', supports: ~eco }}]");
        await scene.OpenAsync("CN", "~eco");
        await scene.Admin.Changes.AddResultsAsync(new()
        {
            Change = scene.Ref("CN"),
            Objects = { Enumerable.Range(0, 1000).Select(number => scene.Ref($"P{number}")) },
            Effectivity = scene.Serial("Top", "100-"),
        });
        var (seen, killed) = (new ConcurrentDictionary<int, bool>(), new ConcurrentDictionary<string, bool>());
        async Task ReadAsync()
        {
            var rows = await scene.RowsAsync("Top", new() { Effectivity = scene.Serial("Top", "100") });
            seen[rows.Count(row => row.Revision == "B")] = true;
        }

        // The delegate is called inside the release, so it can kill the service just before and after the commit.
        hooks.Decide = asked =>
        {
            if (kill && asked.Decision != "change.impact-start" && asked.Questions[0].Values_["dry_run"] == "false"
                && killed.TryAdd(asked.Decision, true))
            {
                Array.ForEach(
                    ["change-1", "change-2"],
                    name => System.Diagnostics.Process.GetProcessById(scene.Server.ProcessIdOf(name)).Kill());
            }

            return new();
        };
        await ReadAsync();
        var releasing = Task.Run(async () => await scene.AwaitEndAsync(await scene.ApproveAsync("CN")));
        await Task.WhenAll(Enumerable.Range(0, 2).Select(async _ =>
        {
            while (!releasing.IsCompleted)
            {
                await ReadAsync();
            }
        }));

        await ReadAsync();
        await scene.Server.AwaitServiceAsync("change");
        Assert.Equal([0, 1000], seen.Keys.Order());
        Assert.Equal(("released", kill ? 2 : 0), ((await releasing).Result, killed.Count));
        Assert.Equal(
            1000,
            (await scene.EventsAsync("change")).Where(one => one.Key == "change.released.part")
                .Sum(one => one.Subjects.Count));
    }
}
