using Plm.Change.Impacts;
using Plm.Change.V1;
using Plm.Hooks.V1;
using Plm.Platform.Events;

namespace Plm.Tests.Change;

public sealed class BaselineImpactTests
{
    [Theory]
    [InlineData(Intent.None, "A", "A")]
    [InlineData(Intent.Remove, "A", "")]
    [InlineData(Intent.Replace, "C", "B")]
    [InlineData(Intent.Replace, "", "")]
    [InlineData(Intent.Add, "A", "A")]
    [InlineData(Intent.Add, "", "B")]
    [InlineData(Intent.AddOrReplaceLatest, "", "B")]
    [InlineData(Intent.AddOrReplaceLatest, "A", "B")]
    [InlineData(Intent.AddOrReplaceLatest, "C", "C")]
    [InlineData(Intent.AddOrReplaceLatest, "A-1", "A-1")]
    [InlineData(Intent.AddOrReplaceLatest, "A.A", "A.A")]
    public void An_intent_for_revision_B_leaves_the_member_that_it_should(Intent intent, string member, string after) =>
        Assert.Equal(after, Apply(member, Intents.DefaultOrder, ("B", intent)));

    [Fact]
    public void Intents_apply_in_their_order_and_one_that_the_order_lacks_does_not()
    {
        Assert.Equal("B", Apply("A", Intents.DefaultOrder, ("B", Intent.Add), ("A", Intent.Remove)));
        Assert.Equal("", Apply("A", [Intent.Add, Intent.Remove], ("B", Intent.Add), ("A", Intent.Remove)));
        Assert.Equal("A", Apply("A", [Intent.Add], ("A", Intent.Remove)));
    }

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
    public void One_offs_are_ordered_by_what_they_branch_from_before_when_they_were_made()
    {
        var ofB = new ObjectVersion { Id = 3, IterationId = 3, OneOffOf = 2, RevisionOrder = -1 };
        var ofA = new ObjectVersion { Id = 4, IterationId = 4, OneOffOf = 1, RevisionOrder = -2 };

        Assert.Empty(Intents.Apply(new() { [0] = ofB }, [new(ofA, Intent.AddOrReplaceLatest)], Intents.DefaultOrder));
        Assert.Single(Intents.Apply(new() { [0] = ofA }, [new(ofB, Intent.AddOrReplaceLatest)], Intents.DefaultOrder));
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

    private static string Apply(
        string member, IEnumerable<Intent> order, params (string Revision, Intent Intent)[] results)
    {
        static ObjectVersion Of(string revision) => new()
        {
            Id = revision.Sum(letter => letter),
            IterationId = revision.Sum(letter => letter),
            Revision = revision,
            RevisionOrder = revision.Contains('-') ? -1 : revision[0] - '@',
            OneOffOf = revision.Contains('-') ? 1 : 0,
            View = revision.Contains('.') ? "Manufacturing" : "Design",
        };

        Dictionary<long, ObjectVersion> members = member.Length == 0 ? [] : new() { [0] = Of(member) };
        Intents.Apply(members, [.. results.Select(one => new Impacting(Of(one.Revision), one.Intent))], order);
        return members.GetValueOrDefault(0)?.Revision ?? "";
    }

}
