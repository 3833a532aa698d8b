using Plm.Hooks.V1;

namespace Plm.Tests.Change;

public sealed class ObjectImpactTests
{
    [Fact]
    public async Task A_delegate_that_asks_for_it_gets_a_call_for_each_baseline()
    {
        await using var hooks = await TestHooks.StartAsync();
        var scene = await OpenAsync(hooks, "one_at_a_time: true");
        foreach (var name in (string[])["One", "Two"])
        {
            await scene.RunAsync($"baseline create ~{name} ~Top");
            await scene.RunAsync($"change baseline ~CN ~{name} --intent remove");
        }

        hooks.Decide = asked => Answering(
            asked, "skip", one => one["baseline"] == scene["~Two"] && one["number"] == scene["~A"] ? "true" : "");
        hooks.Decisions.Clear();

        await scene.ApproveAsync("CN");

        Assert.Equal(
            [
                "start One: A B", "start Two: A B", "before-commit One: A B", "before-commit Two: B",
                "after-commit One: A B", "after-commit Two: B",
            ],
            Calls(scene, hooks, "baseline", one => one["number"]));
    }

    [Fact]
    public async Task A_delegate_applies_intents_in_order_to_its_own_type_as_the_preview_says()
    {
        await using var hooks = await TestHooks.StartAsync();
        var scene = await OpenAsync(hooks, "impacted: ~order, one_at_a_time: true, default_intent: add");
        await scene.RunAsync("change add ~CN ~B --intent replace");
        await scene.RunAsync("change apply-to ~CN ~W1 ~W2 ~W3");
        await scene.RunAsync("change apply-to ~CN ~W2 --intent none");
        var shown = await scene.RunAsync("change apply-to ~CN ~W3 --remove");
        var preview = await scene.PreviewAsync("CN");
        hooks.Decide = asked => Answering(asked, "applied", one => one["intent"] == "add" ? "false" : "true");

        await scene.ApproveAsync("CN");

        Assert.Contains(scene["~W1, ~W2 none"], shown);
        Assert.Equal(
            ["W1 Replace B B", "W1 Add A B", "W2 Replace B B"],
            preview.ObjectEffects.Select(
                one => scene.Plain($"{one.Impacted} {one.Intent} {one.Number} {one.Revision}")));
        Assert.Equal(
            ["apply W1: replace-B add-A", "apply W2: replace-B"],
            Calls(scene, hooks, "impacted", one => $"{one["intent"]}-{one["number"]}").TakeLast(2));
        Assert.Equal(["W1 1 1", "W2 1 0"], await AppliedAsync(scene));
        Assert.Equal(preview.ObjectEffects, (await scene.PreviewAsync("CN")).ObjectEffects);
    }

    [Fact]
    public async Task A_veto_applies_nothing_and_a_failed_call_is_repeated_without_those_before_it()
    {
        await using var hooks = await TestHooks.StartAsync();
        var scene = await OpenAsync(hooks, "impacted: ~order, one_at_a_time: true");
        await scene.RunAsync("change apply-to ~CN ~W1 ~W2");
        hooks.Decide = asked => IsReal(asked, "before-commit")
            ? new() { Answers = { new Values { Values_ = { ["veto"] = "not today" } } } }
            : new();
        Assert.Contains("refused: not today", (await scene.ApproveAsync("CN")).Message);
        Assert.DoesNotContain(hooks.Decisions, asked => IsReal(asked, "apply"));

        var failures = 0;
        hooks.Decide = asked =>
        {
            var isLast = IsReal(asked, "apply") && asked.Questions[0].Values_["impacted"] == scene["~W2"];
            return isLast && Interlocked.Increment(ref failures) == 1 ? throw new IOException("Down.") : new();
        };
        await scene.ApproveAsync("CN");
        await UntilAsync("both are applied", async () => (await AppliedAsync(scene)).Count == 2);

        Assert.Equal(
            ["apply W1: A B", "apply W2: A B", "apply W2: A B"],
            Calls(scene, hooks, "impacted", one => one["number"]).Where(call => call[0] == 'a'));
    }

    [Fact]
    public async Task An_impacted_object_needs_a_delegate_and_modify_and_is_hidden_from_who_may_not_read_it()
    {
        await using var hooks = await TestHooks.StartAsync();
        var scene = await OpenAsync(hooks, "impacted: ~order");
        var engineer = await scene.UserAsync("eve", "engineers");
        await scene.SetStateAsync("W3", "released");

        Assert.Contains("no delegate applies", (await scene.TryAsync("change apply-to ~CN ~Top")).Errors);
        Assert.Contains("modify", (await scene.TryAsync("change apply-to ~CN ~W3", engineer.Token)).Errors);
        await scene.RunAsync("change apply-to ~CN ~W1", engineer.Token);
        await scene.RunAsync("change apply-to ~CN ~W2");
        await scene.SetStateAsync("W1", "released");
        await scene.HideAsync("W2");

        var preview = await scene.PreviewAsync("CN", engineer.Client);
        Assert.Equal(scene["~eve may no longer modify it"], Assert.Single(preview.ObjectEffects).Skipped);
        Assert.True(preview.Restricted);
        Assert.DoesNotContain("W2", await scene.RunAsync("change show ~CN", engineer.Token));
        var request = new Plm.Change.V1.GetChangeRequest { Change = scene.Ref("CN") };
        Assert.True((await engineer.Client.Changes.GetChangeAsync(request)).Change.Incomplete);
        Assert.False((await scene.Admin.Changes.GetChangeAsync(request)).Change.Incomplete);
    }

    [Fact]
    public async Task A_delegate_that_is_down_holds_up_no_other_and_what_it_missed_is_shown_and_applied_later()
    {
        await using var down = await TestHooks.StartAsync();
        await using var up = await TestHooks.StartAsync();
        var scene = await OpenAsync(down, "impacted: ~order");
        await scene.ApplyAsync($$"""
            impact_delegates:
              - { name: ~mes, address: '{{up.Address}}', supports: ~eco, impacted: ~order }
              - { name: ~deaf, address: '{{down.Address}}', supports: ~eco }
              - { name: ~told, address: '{{up.Address}}', supports: ~eco }
            """);
        var engineer = await scene.UserAsync("eve", "engineers");
        await scene.RunAsync("change apply-to ~CN ~W1 ~W2");
        await scene.HideAsync("W2");
        var early = await scene.TryAsync("change apply-now ~CN");
        down.Decide = asked =>
            IsReal(asked, "apply") || IsReal(asked, "after-commit") ? throw new IOException("Down.") : new();

        var process = await scene.ApproveAsync("CN");

        await UntilAsync(
            "the other delegates are called",
            () => Task.FromResult(up.Decisions.Any(asked => IsReal(asked, "after-commit"))));
        Assert.Equal(["W1 2 0", "W2 2 0"], await AppliedAsync(scene));
        await scene.RunAsync($"process terminate {process.Id}");
        var shown = await scene.RunAsync("change show ~CN", engineer.Token);
        Assert.Contains(scene["~W1 by ~erp"], shown);
        Assert.DoesNotContain("W2", shown);
        Assert.Contains("it is not released", early.Errors);
        Assert.Contains("administer", (await scene.TryAsync("change apply-now ~CN", engineer.Token)).Errors);
        Assert.Contains("has not applied it", (await scene.TryAsync("change apply-now ~CN")).Errors);

        down.Decide = _ => new();

        Assert.DoesNotContain("Not applied", await scene.RunAsync("change apply-now ~CN"));
        Assert.Equal(4, (await AppliedAsync(scene)).Count);
    }

    [Fact]
    public async Task Support_is_answered_for_a_type_or_a_notice_and_subtypes_count()
    {
        await using var hooks = await TestHooks.StartAsync();
        var scene = await OpenAsync(hooks, "impacted: ~order, except: ~tiny");

        async Task<string> AskAsync(Plm.Change.V1.ListImpactSupportRequest request)
        {
            var supports = (await scene.Admin.ChangeImpacts.ListImpactSupportAsync(request)).Supports;
            var own = supports.Where(one => one.Name == "managed" || one.Name == scene["~erp"]);
            return scene.Plain(string.Join(", ", own.Select(one => $"{one.ImpactedType} {one.Supported}")));
        }

        Assert.Equal("baseline True, order True", await AskAsync(new() { Change = scene.Ref("CN") }));
        Assert.Equal("baseline True, order False", await AskAsync(new() { Type = scene["~tiny"] }));
        Assert.Equal("baseline True, order False", await AskAsync(new() { Type = "change-notice" }));
        Assert.Equal("baseline False, order False", await AskAsync(new() { Type = "variance" }));
        Assert.Contains("There is no type", (await scene.TryAsync("change supports --type ~typo")).Errors);
    }

    [Fact]
    public async Task An_impacted_type_cannot_be_deleted_while_its_delegate_is_configured()
    {
        await using var hooks = await TestHooks.StartAsync();
        var scene = await OpenAsync(hooks, "impacted: ~order");

        Assert.Contains(scene["~erp in impact_delegates"], (await scene.TryAsync("type delete ~order")).Errors);
    }

    [Fact]
    public async Task An_object_that_a_leaver_named_is_impacted_again_after_a_hand_over()
    {
        await using var hooks = await TestHooks.StartAsync();
        var scene = await OpenAsync(hooks, "impacted: ~order");
        var leaver = await scene.UserAsync("eve", "engineers");
        await scene.UserAsync("bob", "engineers");
        await scene.RunAsync("change apply-to ~CN ~W1", leaver.Token);
        await scene.RunAsync("user disable ~eve");
        Assert.NotEmpty(Assert.Single((await scene.PreviewAsync("CN")).ObjectEffects).Skipped);

        await scene.RunAsync("user hand-over ~eve --to ~bob");

        Assert.Equal(["", ""], (await scene.PreviewAsync("CN")).ObjectEffects.Select(one => one.Skipped));
    }

    /// <summary>The notice CN revises A and B, and the delegate erp supports it. W1 to W3 are work orders.</summary>
    private static async Task<Scene> OpenAsync(TestHooks hooks, string keys)
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "Top A 1", "Top B 1");
        await scene.ApplyAsync($$"""
            types:
              - { name: ~eco, parent: change-notice }
              - { name: ~tiny, parent: ~eco }
              - { name: ~order, parent: document }
              - { name: ~rush, parent: ~order }
            impact_delegates: [{ name: ~erp, address: '{{hooks.Address}}', supports: ~eco, {{keys}} }]
            """);
        foreach (var number in (string[])["W1", "W2", "W3"])
        {
            await scene.CreateTypedAsync(number, "~rush");
        }

        await scene.OpenAsync("CN", "~eco");
        await scene.RunAsync("change add ~CN ~A ~B");
        return scene;
    }

    private static bool IsReal(DecideRequest asked, string stage) =>
        asked.Decision == $"change.impact-{stage}" && asked.Questions[0].Values_["dry_run"] == "false";

    private static DecideResponse Answering(
        DecideRequest asked, string key, Func<IDictionary<string, string>, string> answer)
    {
        var answers = asked.Questions.Skip(1).Select(one => new Values { Values_ = { [key] = answer(one.Values_) } });
        return new() { Answers = { new Values(), answers } };
    }

    /// <summary>Each call outside a preview, as in "start One: A B".</summary>
    private static IEnumerable<string> Calls(
        Scene scene, TestHooks hooks, string key, Func<IDictionary<string, string>, string> describe) =>
        from asked in hooks.Decisions
        where asked.Questions[0].Values_["dry_run"] == "false"
        let questions = string.Join(' ', asked.Questions.Skip(1).Select(one => describe(one.Values_)))
        let stage = asked.Decision["change.impact-".Length..]
        select scene.Plain($"{stage} {asked.Questions[0].Values_[key]}: {questions}");

    private static async Task<List<string>> AppliedAsync(Scene scene) =>
    [
        .. from logged in await scene.EventsAsync("change")
           where logged.Name == "impact-applied"
           select scene.Plain($"{logged.Details["impacted"]} {logged.Details["applied"]} {logged.Details["declined"]}"),
    ];
}
