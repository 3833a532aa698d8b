using Plm.Change.V1;
using Plm.Hooks.V1;
using Plm.Platform.Events;

namespace Plm.Tests.Change;

public sealed class BaselineImpactTests
{
    [Theory, BothWays]
    public async Task A_release_edits_managed_and_lot_baselines_as_its_preview_says_and_filters_the_rest(
        Serving serving)
    {
        var scene = await ChangeSteps.ReleasedAsync(serving, "Top A 1", "Top B 1");
        var planner = await scene.UserAsync("planner", "administrators");
        await scene.OpenAsync("CN");
        (string, string)[] lots = [("Managed", ""), ("Lot5", "5"), ("Lot9", "9"), ("Locked", ""), ("Denied", "")];
        foreach (var (name, lot) in lots)
        {
            var unit = lot.Length == 0
                ? null
                : new Common.V1.Effectivity(scene.Serial("Top", lot)) { Kind = EffectivityKind.Lot };
            await scene.Admin.Baselines.CreateBaselineAsync(new()
            {
                Name = scene.Prefix + name,
                Structure = new() { Top = scene.Ref("Top"), Configuration = new() { Effectivity = unit } },
            });
            await (name == "Denied" ? planner.Client : scene.Admin)
                .Changes.SetBaselineImpactAsync(new() { Change = scene.Ref("CN"), Baseline = scene.Prefix + name });
        }

        await scene.RunAsync("baseline lock ~Locked");
        await scene.ApplyAsync("users: [{ name: ~planner, groups: [] }]");
        await scene.AddAsync("CN", "A", new(scene.Serial("Top", "8-")) { Kind = EffectivityKind.Lot });
        await scene.AddAsync("CN", "B", intent: Intent.None);

        var effects = (await scene.PreviewAsync("CN")).BaselineEffects.Select(
            one => scene.Plain($"{one.Baseline} {one.Number}{one.Skipped} {one.After}").TrimEnd());
        await scene.ApproveAsync("CN");

        Assert.Equal(
            ["Denied planner may no longer modify it", "Locked it is locked", "Lot9 A B.1", "Managed A B.1"], effects);
        var held = await Task.WhenAll(
            ((string[])["Managed", "Lot9", "Lot5", "Locked", "Denied"]).Select(async name =>
                string.Concat(
                    (await scene.RowsAsync("Top", new() { Baseline = scene.Prefix + name }))
                        .Select(row => row.Revision))));
        Assert.Equal("ABA ABA AAA AAA AAA", string.Join(' ', held));
    }

    [Fact]
    public async Task Withdrawing_a_revision_removes_only_that_revision_and_not_where_its_successor_comes()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "Top Gone 1", "Top Renewed 1", "Top Later 1");
        await scene.ReviseAsync("Later");
        await scene.SetStateAsync("Later", "released");
        await scene.RunAsync("baseline create ~BL ~Top");
        await scene.OpenAsync("CN");
        await scene.RunAsync("change baseline ~CN ~BL --intent replace");
        await scene.AddAsync("CN", "Renewed");
        await scene.RunAsync("change add ~CN ~Gone ~Renewed ~Later --revision A --target obsolete");

        await scene.ApproveAsync("CN");

        Assert.Equal(
            ["A", "", "B", "B"],
            (await scene.RowsAsync("Top", new() { Baseline = scene["~BL"] })).Select(row => row.Revision));
    }

    [Fact]
    public async Task A_notice_names_only_the_baselines_that_its_reader_may_read()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "Open A 1", "Secret A 1");
        var viewer = await scene.UserAsync("viewer", "viewers");
        await scene.HideAsync("Secret");
        await scene.OpenAsync("CN");
        foreach (var top in (string[])["Open", "Secret"])
        {
            await scene.RunAsync($"baseline create ~{top} ~{top}");
            await scene.RunAsync($"change baseline ~CN ~{top}");
        }

        var shown = await viewer.Client.Changes.GetChangeAsync(new() { Change = scene.Ref("CN") });

        Assert.Equal(scene["~Open"], Assert.Single(shown.Change.BaselineImpacts).Baseline);
    }

    [Fact]
    public async Task Delegates_of_a_supported_type_are_called_in_order_and_may_filter_or_veto()
    {
        await using var hooks = await TestHooks.StartAsync();
        await using var later = await TestHooks.StartAsync();
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "Top A 1", "Top B 1");
        await scene.ApplyAsync($$"""
            types: [{ name: ~eco, parent: change-notice }, { name: ~big, parent: ~eco }, { name: ~tiny, parent: ~eco }]
            impact_delegates:
              - { name: ~a, order: 20, address: '{{later.Address}}', supports: ~eco, except: ~tiny }
              - { name: ~b, order: 10, address: '{{hooks.Address}}', supports: ~eco, except: ~tiny }
            """);
        await scene.OpenAsync("Tiny", "~tiny");
        await scene.PreviewAsync("Tiny");
        Assert.Empty(hooks.Decisions);
        await scene.OpenAsync("CN", "~big");
        await scene.RunAsync("baseline create ~BL ~Top");
        await scene.RunAsync("change add ~CN ~A ~B");
        await scene.RunAsync("change baseline ~CN ~BL");
        hooks.Decide = asked => new()
        {
            Answers =
            {
                asked.Questions.Select(
                    one => new Values
                    {
                        Values_ = { ["skip"] = one.Values_.GetValueOrDefault("number") == scene["~A"] ? "true" : "" },
                    }),
            },
        };
        later.Decide = asked => new()
        {
            Answers =
            {
                new Values
                {
                    Values_ =
                    {
                        ["veto"] = asked is { Decision: "change.impact-before-commit" }
                            && asked.Questions[0].Values_["dry_run"] == "false"
                            ? "not today"
                            : "",
                    },
                },
            },
        };

        Assert.Contains("refused: not today", (await scene.ApproveAsync("CN")).Message);
        later.Decide = _ => new();
        later.Decisions.Clear();
        await scene.ApproveAsync("CN");

        var real = later.Decisions.Where(asked => asked.Questions[0].Values_["dry_run"] == "false");
        Assert.Equal(
            ["change.impact-start B", "change.impact-before-commit B", "change.impact-after-commit B"],
            real.Select(
                asked => scene.Plain($"{asked.Decision} {asked.Questions.Skip(1).Single().Values_["number"]}")));
        Assert.Equal(
            ["A", "A", "B"],
            (await scene.RowsAsync("Top", new() { Baseline = scene["~BL"] })).Select(row => row.Revision));
    }
}
