using Google.Protobuf;
using Plm.Change.V1;
using Plm.Hooks.V1;
using Plm.Platform.Events;

namespace Plm.Tests.Change;

/// <summary>These change settings that hold for the whole server.</summary>
[Collection(typeof(Alone))]
public sealed class MaintenanceTests
{
    [Fact]
    public async Task States_and_a_delegate_replace_an_indicators_rule_and_a_recalculation_reports_the_difference()
    {
        await using var hooks = await TestHooks.StartAsync();
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "A B 1");
        await scene.OpenAsync("CR", "change-request", "A");
        await scene.OpenAsync("PR", "problem-report", "B");
        async Task<string> RecalculateAsync(params string[] changes)
        {
            var answer = await scene.Admin.ChangeMaintenance.RecalculateIndicatorsAsync(
                new() { Changes = { changes.Select(one => scene.Ref(one)) } });
            var ours = answer.Changes.Where(one => one.Number.StartsWith(scene.Prefix, StringComparison.Ordinal));
            return scene.Plain(string.Join(' ', ours.Select(one => $"{(one.Set ? '+' : '-')}{one.Number}")));
        }
        hooks.Decide = asked => new()
        {
            Answers =
            {
                asked.Questions.Select(
                    one => new Values
                    {
                        Values_ =
                        {
                            ["set"] = one.Values_["links"].Contains(scene["~PR"], StringComparison.Ordinal)
                                ? "true"
                                : one.Values_["default"],
                        },
                    }),
            },
        };
        try
        {
            await scene.ApplyAsync(
                $"indicators: [{{ name: pending, states: implementation, delegate: '{hooks.Address}' }}]");

            Assert.Equal(("-A", "+B"), (await RecalculateAsync("CR"), await RecalculateAsync()));
        }
        finally
        {
            await scene.ApplyAsync("indicators: [{ name: pending }]");
        }

        Assert.Equal("+A -B", await RecalculateAsync());
    }

    [Fact]
    public async Task A_load_keeps_duplicates_and_the_cleanser_deletes_only_where_it_is_clear_which_to_keep()
    {
        await using var hooks = await TestHooks.StartAsync();
        var scene = await Scene.OnAsync();
        await scene.CreateAsync("Same", "Planned", "Differs");
        await scene.OpenAsync("CN");
        const string File = """
            change,kind,number,description,effectivity,context,ranges,modified,legacy id
            ~CN,affected,~Same,x,,,,2021-01-01,7
            ~CN,affected,~Same,x,,,,2020-01-01,7
            ~CN,resulting,~Planned,,serial,~Same,5-,2020-01-01,
            ~CN,resulting,~Planned,,,,,2021-01-01,
            ~CN,affected,~Differs,x,,,,,1
            ~CN,affected,~Differs,x,,,,,2

            """;
        Task LoadAsync(string text) =>
            scene.Admin.ChangeMaintenance.LoadLinksAsync(new() { Content = ByteString.CopyFromUtf8(scene[text]) })
                .ResponseAsync;
        async Task<List<Duplicates>> CleanseAsync(bool delete) =>
            [
                .. (await scene.Admin.ChangeMaintenance.CleanseLinksAsync(new() { Delete = delete }))
                .Duplicates.Where(one => one.Change == scene["~CN"]),
            ];
        Assert.StartsWith(
            "line 8:",
            Assert.Single(
                (await RefusedAsync(ErrorReason.InvalidFile, LoadAsync(File + "~CN,affected,~Ghost"))).Problems()));
        await LoadAsync(File);
        await scene.RunAsync("change affect ~CN ~Same");

        var report = await CleanseAsync(delete: false);
        Assert.Equal(
            [(2, 0), (2, 0), (2, -1)], report.Select(one => (one.LinkIds.Count, one.LinkIds.IndexOf(one.KeptId))));
        Assert.Equal(report, await CleanseAsync(delete: true));
        var left = Assert.Single(await CleanseAsync(delete: false));
        try
        {
            await scene.ApplyAsync($"duplicate_links: {{ delegate: '{hooks.Address}' }}");
            foreach (var keep in (string[])["", $"{report[0].KeptId}", $"{left.LinkIds[0]}"])
            {
                hooks.Decide = asked =>
                    new() { Answers = { asked.Questions.Select(_ => new Values { Values_ = { ["keep"] = keep } }) } };
                Assert.Equal(left.LinkIds, Assert.Single(await CleanseAsync(delete: true)).LinkIds);
            }
        }
        finally
        {
            await scene.ApplyAsync("duplicate_links: {}");
        }

        Assert.Empty(await CleanseAsync(delete: false));
    }
}
