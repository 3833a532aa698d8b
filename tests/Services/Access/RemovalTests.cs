namespace Plm.Tests.Access;

/// <summary>What was configured by mistake can be taken out again, or renamed.</summary>
public sealed class RemovalTests
{
    [Fact]
    public async Task A_team_is_removed_once_no_rule_picks_it()
    {
        var scene = await Scene.OnAsync();
        await scene.RunAsync("folder create /~mills --kind product");
        await scene.ApplyAsync("""
            types: [{ name: ~thing, parent: part }]
            teams: [{ name: ~ccb, roles: { reviewer: [user:admin] } }]
            container_teams: [{ container: ~mills, roles: { reviewer: [user:admin] } }]
            lifecycle_rules: [{ type: ~thing, lifecycle: reviewed, team: ~ccb }]
            """);
        const string Removal = """
            teams: [{ name: ~ccb, remove: true }]
            container_teams: [{ container: ~mills, remove: true }]

            """;

        var refusal = await RefusedAsync(ErrorReason.InvalidFile, scene.ApplyAsync(Removal));
        var applied = await scene.ApplyAsync(Removal + "lifecycle_rules: [{ type: ~thing, remove: true }]");

        Assert.Contains(scene["the rule for ~thing picks"], Assert.Single(refusal.Problems()));
        Assert.Equal(["container-team mills", "lifecycle-rule thing", "team ccb"], Removed(scene, applied.Changes));
        Assert.Empty((await scene.ApplyAsync(Removal)).Changes);
    }

    [Fact]
    public async Task A_team_stays_while_it_gives_an_object_its_reviewers()
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync("""
            types: [{ name: ~thing, parent: part }]
            teams: [{ name: ~ccb, roles: { reviewer: [user:admin] } }]
            lifecycle_rules: [{ type: ~thing, lifecycle: reviewed }]
            """);
        await scene.RunAsync("create ~A --type ~thing --team ~ccb");
        const string Removal = "teams: [{ name: ~ccb, remove: true }]";

        var refusal = await RefusedAsync(ErrorReason.InvalidFile, scene.ApplyAsync(Removal));

        Assert.Contains(scene["~A A has the team"], Assert.Single(refusal.Problems()));
        await scene.RunAsync("delete ~A");
        Assert.Single((await scene.ApplyAsync(Removal)).Changes);
    }

    [Fact]
    public async Task An_action_or_a_custom_event_is_removed_once_no_workflow_uses_it()
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync("""
            actions: [{ name: ~erp, address: "http://127.0.0.1:1" }]
            custom_events: [{ name: ~ack }]
            workflows:
              - name: ~flow
                nodes:
                  - { name: start, kind: start }
                  - { name: wait, kind: synchronization, event: workflow.custom-~ack }
                  - { name: send, kind: action, action: ~erp }
                  - { name: end, kind: end }
                links: [{ from: start, to: wait }, { from: wait, to: send }, { from: send, to: end }]
            """);
        const string Removal = """
            actions: [{ name: ~erp, remove: true }]
            custom_events: [{ name: ~ack, remove: true }]
            """;

        var refusal = await RefusedAsync(ErrorReason.InvalidFile, scene.ApplyAsync(Removal));
        await scene.RunAsync("workflow delete ~flow");
        var applied = await scene.ApplyAsync(Removal);

        Assert.Equal(2, refusal.Problems().Count(one => one.Contains(scene["~flow uses"], StringComparison.Ordinal)));
        Assert.Equal(["action erp", "custom-event ack"], Removed(scene, applied.Changes));
        Assert.Empty((await scene.ApplyAsync(Removal)).Changes);
    }

    [Fact]
    public async Task A_renamed_domain_keeps_its_rules_and_its_objects()
    {
        var scene = await Scene.OnAsync();
        await scene.UserAsync("ann", "viewers");
        await scene.CreateAsync("A");
        await scene.HideAsync("A");
        await scene.RunAsync("domain create /~taken");

        await scene.RunAsync("domain rename /~hidden ~secret");

        Assert.False(await scene.CanAsync("~ann", "read", "A"));
        Assert.Contains("group:viewers", await scene.RunAsync("rule list --domain /~secret"));
        Assert.Contains("already exists", (await scene.TryAsync("domain rename /~secret ~taken")).Errors);
        Assert.Equal(1, (await scene.TryAsync("domain rename /~secret a/b")).ExitCode);
        Assert.Equal(1, (await scene.TryAsync("domain rename / ~top")).ExitCode);
        Assert.Contains(
            await scene.EventsAsync("access"), one => one is { Name: "modified", ObjectType: "domain" });
    }

    private static string[] Removed(Scene scene, IEnumerable<string> changes) =>
        [.. changes.Where(one => one[0] == '-').Select(one => scene.Plain(one[2..].Split(':')[0])).Order()];
}
