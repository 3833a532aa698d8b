using Plm.Access.V1;
using Plm.Platform.Events;

namespace Plm.Tests.Access;

public sealed class PolicyTests
{
    [Fact]
    public async Task Rules_are_created_read_replaced_summed_and_deleted()
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync("groups: [~team]\ndomains: [/~a/b]");
        var policy = scene.Admin.Policy;
        var key = new RuleKey { Domain = scene["/~a"], Type = "part", Principal = scene["group:~team"] };
        var first = (await policy.CreateRuleAsync(new() { Rule = new() { Key = key, Grant = { "read" } } })).Rule;

        await RefusedAsync(ErrorReason.AlreadyExists, policy.CreateRuleAsync(new() { Rule = first }));
        await policy.UpdateRuleAsync(new() { Rule = new() { Key = key, Grant = { "modify" }, Etag = first.Etag } });
        await RefusedAsync(ErrorReason.Stale, policy.UpdateRuleAsync(new() { Rule = first }));
        await scene.RunAsync(
            "rule add --domain /~a/b --state released --principal group:~team --grant revise --deny delete");

        Assert.Equal(["modify"], (await policy.GetRuleAsync(new() { Key = key })).Rule.Grant);
        Assert.Matches(scene["group:~team +modify, revise +delete"], await scene.RunAsync(
            "rule acl --domain /~a/b --type part --state released"));
        Assert.DoesNotContain(
            scene["~team"], await scene.RunAsync("rule acl --domain /~a/b --type document --state in-work"));
        await RefusedAsync(ErrorReason.InUse, scene.Admin.Directory.DeleteGroupAsync(new() { Name = scene["~team"] }));
        Assert.Equal(1, (await policy.DeleteDomainRulesAsync(new() { Domain = key.Domain })).Deleted);
        await RefusedAsync(ErrorReason.NotFound, policy.GetRuleAsync(new() { Key = key }));
        Assert.Single((await policy.ListRulesAsync(new() { Domain = scene["/~a/b"] })).Rules);
    }

    [Theory]
    [InlineData("--principal everyone --absolute-deny read", "cannot name everyone")]
    [InlineData("--principal owner --absolute-deny read", "can only grant")]
    [InlineData("--principal group:nobody --deny read", "There is no group 'nobody'")]
    [InlineData("--principal everyone --deny raed", "but found 'raed'")]
    [InlineData("--principal everyone --deny read --state relased", "but found 'relased'")]
    [InlineData("--principal everyone --deny read --type prat", "but found 'prat'")]
    public async Task A_rule_that_would_not_do_what_it_says_is_refused(string options, string expected)
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync("domains: [/~a]");

        var outcome = await scene.TryAsync($"rule add --domain /~a {options}");

        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains(expected, outcome.Errors);
    }

    [Fact]
    public async Task Administer_reaches_down_from_its_domain_and_admin_can_always_repair()
    {
        var scene = await Scene.OnAsync();
        var lead = await scene.UserAsync("lead");
        await scene.ApplyAsync("""
            domains: [/~a/b, /~other]
            rules:
              - { domain: /~a, principal: user:~lead, grant: administer }
              - { domain: /~a, principal: user:admin, absolute_deny: all }
              - { domain: /~other, principal: user:~lead, grant: read }
            """);

        await lead.Client.Domains.CreateDomainAsync(new() { Path = scene["/~a/b/c"] });
        await RefusedAsync(
            ErrorReason.NotAuthorized, lead.Client.Domains.CreateDomainAsync(new() { Path = scene["/~other/c"] }));
        await RefusedAsync(
            ErrorReason.NotAuthorized, lead.Client.Policy.DeleteDomainRulesAsync(new() { Domain = "/" }));

        // Other tests' domains may let everyone administer them.
        var listed = (await lead.Client.Policy.ListRulesAsync(new() { PageSize = Pages.Largest })).Rules
            .Select(rule => scene.Plain(rule.Key.Domain));
        Assert.Equal(["/a", "/a"], listed.Where(domain => domain is "/" or "/a" or "/other"));
        await scene.RunAsync("rule remove --domain /~a --principal user:admin");
        Assert.Contains("cannot be disabled", (await scene.TryAsync("user disable admin")).Errors);
    }

    [Fact]
    public async Task A_group_cannot_contain_itself()
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync("groups: [{ name: ~a, members: group:~b }, { name: ~b, members: group:~c }, ~c]");

        var refusal = await RefusedAsync(
            ErrorReason.Cycle,
            scene.Admin.Directory.ChangeMembersAsync(new() { Group = scene["~c"], Add = { scene["group:~a"] } }));

        Assert.Equal(
            "The group a would contain itself: a is in c is in b is in a.", scene.Plain(refusal.Status.Detail));
    }

    [Fact]
    public async Task Explain_gives_the_deciding_rule_its_group_path_and_what_it_overrode()
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync("""
            users: [{ name: ~ana, groups: [~temps, viewers] }]
            groups: [~temps, { name: ~outside, members: group:~temps }]
            domains: [/~a]
            rules: [{ domain: /~a, principal: group:~outside, deny: read }]
            """);
        await scene.CreateAsync("A");
        await scene.RunAsync("domain assign /~a ~A");

        Assert.Equal(
            """
            ana lacks read on A A: a rule denies it to group:outside in /a (any type, any state).
              Through    user:ana > group:temps > group:outside
              Overrides  a rule grants it to group:viewers in / (any type, any state) (user:ana > group:viewers)

            """,
            scene.Plain(await scene.RunAsync("access explain ~ana read ~A")));
        var check = await scene.TryAsync("access check ~ana read ~A");
        Assert.Equal((1, "refused\n"), (check.ExitCode, check.Output));
        Assert.Equal("allowed\n", await scene.RunAsync("access check ~ana download ~A"));
        Assert.Contains("admin", await scene.RunAsync("access who read ~A"));
    }

    [Fact]
    public async Task Only_check_access_logs_a_refusal_and_asking_about_others_needs_administer()
    {
        var scene = await Scene.OnAsync();
        var (ana, _) = (await scene.UserAsync("ana", "viewers"), await scene.UserAsync("bob"));
        await scene.CreateAsync("A", "Hidden");
        await scene.HideAsync("Hidden");
        var checks = ana.Client.Checks;
        var inClass = new Question
        {
            Permission = "read",
            Selector = new() { Domain = scene["/~hidden"], Type = "part", State = "in-work" },
        };

        Assert.False((await checks.HasAccessAsync(new() { Question = scene.Ask("", "read", "A", "Hidden") })).Allowed);
        Assert.False((await checks.HasAccessAsync(new() { Question = inClass })).Allowed);
        Assert.True(
            (await checks.HasAccessAsync(new() { Question = new(inClass) { Permission = "download" } })).Allowed);
        Assert.Equal([scene.Ref("A")], (await checks.FilterObjectsAsync(
            new() { Question = scene.Ask("", "read", "Hidden", "A", "None") })).Objects);
        await RefusedAsync(
            ErrorReason.NotFound, checks.ExplainAccessAsync(new() { Question = scene.Ask("", "read", "Hidden") }));
        Assert.DoesNotContain(await scene.EventsAsync("access"), one => one.Name == "not-authorized");
        await RefusedAsync(
            ErrorReason.NotAuthorized, checks.CheckAccessAsync(new() { Question = scene.Ask("", "modify", "A") }));
        var logged = Assert.Single(await scene.EventsAsync("access"), one => one.Key == "access.not-authorized.part");
        Assert.Equal((ana.Name, "modify"), (logged.Actor, logged.Details["permission"]));
        await RefusedAsync(
            ErrorReason.NotAuthorized, checks.HasAccessAsync(new() { Question = scene.Ask("~bob", "read", "A") }));
        await RefusedAsync(
            ErrorReason.NotAuthorized, checks.WhoCanAsync(new() { Permission = "read", Object = scene.Ref("A") }));
    }

    [Fact]
    public async Task A_simulation_names_who_loses_what_and_changes_nothing()
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync("""
            users: [{ name: ~ana, groups: [~team] }, { name: ~bob, groups: [~team] }]
            groups: [~team]
            domains: [/~a]
            rules:
              - { domain: /~a, principal: group:~team, grant: read }
              - { domain: /~a, state: released, principal: user:~bob, grant: read }
            """);

        var table = scene.Plain(await scene.RunAsync("rule remove --domain /~a --principal group:~team --dry-run"));

        Assert.Matches(@"/a +any +any +any +ana, bob +-read\n", table);
        Assert.Matches(@"/a +any +released +any +bob +no change\n", table);
        Assert.Equal(2, (await scene.Admin.Policy.ListRulesAsync(new() { Domain = scene["/~a"] })).Rules.Count);
    }

    [Fact]
    public async Task Lists_come_in_pages()
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync("domains: [/~a/1, /~a/2/x, /~a/3]");
        var pages = 0;

        var domains = await Pages.CollectAsync(
            new ListDomainsRequest { Path = scene["/~a"], PageSize = 2 }, scene.Admin.Domains.ListDomainsAsync, page =>
        {
            pages++;
            return page.Domains;
        });

        Assert.Equal(
            ("/a /a/1 /a/2 /a/2/x /a/3", 3), (scene.Plain(string.Join(' ', domains.Select(one => one.Path))), pages));
        await RefusedAsync(ErrorReason.InvalidField, scene.Admin.Domains.ListDomainsAsync(new() { PageToken = "?" }));
    }

    [Fact]
    public async Task An_update_with_a_mask_leaves_the_other_lists()
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync("domains: [/~d]\nrules: [{ domain: /~d, principal: group:viewers, deny: download }]");
        var rule = new Rule
        {
            Key = new() { Domain = scene["/~d"], Principal = "group:viewers" },
            Grant = { "revise" },
        };

        var updated = (await scene.Admin.Policy.UpdateRuleAsync(
            new() { Rule = rule, UpdateMask = new() { Paths = { "grant" } } })).Rule;

        Assert.Equal(("revise", "download"), (updated.Grant.Single(), updated.Deny.Single()));
    }
}
