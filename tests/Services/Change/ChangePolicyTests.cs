using System.Text.RegularExpressions;
using Plm.Versioning.V1;

namespace Plm.Tests.Change;

public sealed class ChangePolicyTests
{
    [Theory]
    [InlineData("change-notice", "add")]
    [InlineData("change-request", "affect")]
    [InlineData("deviation", "affect")]
    public async Task A_policy_fixes_the_track_whatever_the_author_chose(string type, string link)
    {
        var scene = await UnderPolicyAsync("track: full");
        var author = await scene.UserAsync("author", "engineers");
        await scene.RunAsync($"change create --number ~CN --title Quick --type {type} --track fast", author.Token);

        var linked = await scene.TryAsync($"change {link} ~CN ~A", author.Token);
        await scene.RunAsync("change submit ~CN", author.Token);

        Assert.Contains("The change policy puts CN on the full track", scene.Plain(linked.Errors));
        Assert.Equal("full", (await scene.GetAsync("CN")).Attributes["track"]);
        Assert.Contains("analysis", await scene.RunAsync("task list", author.Token));
        Assert.Equal(1, (await scene.TryAsync("checkout ~CN", author.Token)).ExitCode);
    }

    [Theory]
    [InlineData("state set released ~A", "A B is a later revision")]
    [InlineData("state promote ~A", "A B is a later revision")]
    [InlineData("promotion request released ~A", "A B is a later revision")]
    [InlineData("state reassign reviewed ~A --state released", "A B is a later revision")]
    [InlineData("state set obsolete ~A --revision A", "A A would be withdrawn")]
    [InlineData("state set in-work ~A --revision A", "A A would be withdrawn")]
    [InlineData("state demote ~A --revision A", "A A would be withdrawn")]
    [InlineData("state reassign reviewed ~A --revision A --state in-work", "A A would be withdrawn")]
    [InlineData("effectivity set ~A --revision A --context ~T --serial 1-9", "A A would get other ranges")]
    public async Task A_policy_that_requires_a_notice_closes_the_direct_routes_to_administrators_too(
        string command, string cause)
    {
        var scene = await UnderPolicyAsync("require_notice: true");
        await scene.ReviseAsync("A");

        var refused = await scene.TryAsync(command);
        await scene.ApplyAsync("change_policies: [{ type: ~thing, remove: true }]");

        Assert.Equal(1, refused.ExitCode);
        Assert.Contains(cause, scene.Plain(refused.Errors));
        await scene.RunAsync(command);
    }

    [Fact]
    public async Task A_policy_that_requires_a_notice_lets_a_notice_and_a_first_release_through()
    {
        var scene = await UnderPolicyAsync("require_notice: true");
        await scene.CreateTypedAsync("New", "~thing");
        await scene.OpenAsync("CN");
        await scene.AddAsync("CN", "A", scene.Serial("T", "100-"));

        await scene.SetStateAsync("New", "released");
        await scene.ApproveAsync("CN");

        Assert.Equal("released released resolved", await scene.StatesAsync("New", "A", "CN"));
    }

    [Fact]
    public async Task A_policy_that_requires_a_notice_keeps_a_released_range_from_being_cleared()
    {
        var scene = await UnderPolicyAsync("require_notice: true");
        await scene.OpenAsync("CN");
        await scene.AddAsync("CN", "A", scene.Serial("T", "100-"));
        await scene.ApproveAsync("CN");

        var cleared = await scene.TryAsync("effectivity clear ~A --context ~T --kind serial");

        Assert.Contains("A B would get other ranges", scene.Plain(cleared.Errors));
    }

    [Fact]
    public async Task A_life_cycle_that_starts_released_does_not_release_a_later_revision_as_it_is_made()
    {
        static string Bought(string draft) => $$"""
            lifecycles:
              - name: ~bought
                states:
                  - { key: released, frozen: true, released: true, transitions: { revise: {{draft}} } }
                  - { key: {{draft}} }
            """;

        var scene = await UnderPolicyAsync("require_notice: true");
        await scene.ApplyAsync(Bought("in-work") + "\nlifecycle_rules: [{ type: ~thing, lifecycle: ~bought }]");
        await scene.CreateTypedAsync("New", "~thing");
        await scene.ApplyAsync(Bought("draft"));

        await scene.ReviseAsync("New");
        var branched = await scene.Admin.Views.CreateViewVersionsAsync(
            new() { Objects = { scene.Ref("New", "A") }, View = "Manufacturing" });

        Assert.Equal("draft", await scene.StatesAsync("New"));
        Assert.Equal("draft", Assert.Single(branched.Objects).State);
    }

    [Fact]
    public async Task A_named_warning_refuses_the_submission_of_a_variance()
    {
        var scene = await UnderPolicyAsync("refuse: [unusable-substitute]");
        await scene.OpenAsync("DV", "deviation");
        await scene.RunAllAsync("create ~New", "change affect ~DV ~A --stand-in ~New");

        var refused = await scene.TryAsync("change submit ~DV --approver admin");

        Assert.Contains("A A has the warning unusable-substitute", scene.Plain(refused.Errors));
    }

    [Fact]
    public async Task A_promotion_that_a_new_policy_refuses_goes_back_with_the_cause()
    {
        var scene = await UnderPolicyAsync("track: fast");
        await scene.ReviseAsync("A");
        var opened = await scene.RunAsync("promotion request released ~A --approver admin");
        var number = Regex.Match(opened, "PM-[0-9]+").Value;
        await scene.ApplyAsync("change_policies: [{ type: ~thing, require_notice: true }]");

        var preview = await scene.RunAsync($"promotion preview {number}");
        var answered = await scene.TryAsync($"task complete --object {number} --vote approve");

        Assert.Contains("Blocks the release: A B is a later revision", scene.Plain(preview));
        Assert.Contains("A B is a later revision", scene.Plain(answered.Output + answered.Errors));
        Assert.Equal("in-work", await scene.StatesAsync("A"));
    }

    [Fact]
    public async Task A_gate_refuses_at_submission_and_sends_back_what_its_robot_may_not_release()
    {
        var scene = await UnderPolicyAsync("track: fast");
        var author = await scene.UserAsync("author", "engineers");
        await scene.RunAsync("revise ~A", author.Token);
        await scene.ReassignAsync("reviewed", "A");
        await scene.ApplyAsync("teams: [{ name: ~gate, roles: { reviewer: user:admin } }]");
        await scene.RunAsync("state reteam ~A --team ~gate");
        await scene.RunAsync("state submit ~A", author.Token);
        await scene.ApplyAsync("change_policies: [{ type: ~thing, require_notice: true }]");

        var answered = await scene.TryAsync("task complete --object ~A --vote approve");

        Assert.True(answered.Errors.Contains("went back from the gate", StringComparison.Ordinal), $"{answered}");
        Assert.Equal("in-work", await scene.StatesAsync("A"));
        Assert.Equal("aborted", Assert.Single(await scene.ProcessesAsync("A")).State);
        Assert.Contains("A B is a later revision", scene.Plain(await scene.RunAsync("inbox list", author.Token)));
        Assert.Contains("is a later revision", (await scene.TryAsync("state submit ~A", author.Token)).Errors);
    }

    [Fact]
    public async Task A_named_warning_becomes_a_refusal_in_the_preview_at_submission_and_at_the_release()
    {
        var scene = await UnderPolicyAsync("track: fast");
        await scene.CreateAsync("Other");
        await scene.OpenAsync("CN");
        await scene.AddAsync("CN", "A", scene.Serial("Other", "100-"));
        await scene.RunAsync("change submit ~CN --approver admin");
        var warning = (await scene.PreviewAsync("CN")).NamedWarnings[0];
        await scene.ApplyAsync($"change_policies: [{{ type: ~thing, refuse: [{warning.Name}] }}]");

        await scene.RunAsync("task complete --object ~CN --vote approve");
        var preview = await scene.PreviewAsync("CN");
        var submitted = await scene.TryAsync("change submit ~CN --approver admin");

        Assert.Equal("open in-work", await scene.StatesAsync("CN", "A"));
        Assert.Contains(preview.Problems, problem => problem.Contains(warning.Text, StringComparison.Ordinal));
        Assert.DoesNotContain(warning.Text, preview.Warnings);
        Assert.Equal(1, submitted.ExitCode);
        Assert.Contains(warning.Name, submitted.Errors);
    }

    [Fact]
    public async Task A_policy_can_refuse_a_release_that_undoes_a_change()
    {
        var scene = await UnderPolicyAsync("refuse: [undoes-change]");
        await scene.CreateAsync("New");
        await scene.OpenAsync("CN");
        await scene.RunAsync("line add ~A ~New --change ~CN --context ~T --serial 120-");
        await scene.ApproveAsync("CN");
        await scene.RunAllAsync(
            "revise ~A --revision A --one-off", "effectivity set ~A --revision A-1 --context ~T --serial 105-");

        Assert.Contains("undoes-change", await scene.RefusalOfAsync("state set released ~A --revision A-1"));
    }

    [Fact]
    public async Task A_named_warning_refuses_a_direct_route_too()
    {
        var scene = await UnderPolicyAsync("refuse: [reaches-no-unit]");
        await scene.OpenAsync("CN");
        await scene.AddAsync("CN", "A", scene.Serial("T", "0-"));
        await scene.ApproveAsync("CN");
        await scene.ReviseAsync("A");

        var refused = await scene.TryAsync("state set released ~A");

        Assert.Equal(1, refused.ExitCode);
        Assert.Contains("reaches-no-unit", refused.Errors);
    }

    [Fact]
    public async Task Policies_are_exported_as_they_were_applied_and_faults_come_with_their_lines()
    {
        var scene = await UnderPolicyAsync("track: fast");
        await scene.RunAsync("folder create /~Pumps --kind product");
        const string Policy = """
            change_policies:
              - { type: ~thing, container: ~pumps, track: full, require_notice: true, refuse: [reaches-no-unit] }
            """;

        Assert.Single((await scene.ApplyAsync(Policy)).Changes);
        Assert.Empty((await scene.ApplyAsync(Policy)).Changes);
        Assert.Matches(
            @"type: thing\s+container: Pumps\s+track: full\s+require_notice: true\s+refuse:[-\s\[]+reaches-no-unit",
            scene.Plain(await scene.RunAsync("export-config")));
        var faulty = await RefusedAsync(ErrorReason.InvalidFile, scene.ApplyAsync("""
            change_policies:
              - { type: ~thing, refuse: [gloom] }
              - { type: ~nothing }
              - { type: ~thing, container: ~Nowhere }
              - { type: part, track: slow }
              - { type: change-notice, require_notice: true }
            """));
        Assert.Equal(["line 2", "line 3", "line 4", "line 5", "line 6"], faulty.Problems().Select(one => one[..6]));
    }

    /// <summary>T uses A. Both are released, and A is of the type that the policy is for.</summary>
    private static async Task<Scene> UnderPolicyAsync(string settings)
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync($$"""
            types: [{ name: ~thing, parent: part }]
            change_policies: [{ type: ~thing, {{settings}} }]
            """);
        await scene.CreateAsync("T");
        await scene.CreateTypedAsync("A", "~thing");
        await scene.EditAsync("T", LineOperation.Add, "A");
        await scene.SetStateAsync("T", "released", recursive: true);
        return scene;
    }
}
