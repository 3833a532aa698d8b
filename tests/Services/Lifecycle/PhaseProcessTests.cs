namespace Plm.Tests.Lifecycle;

public sealed class PhaseProcessTests
{
    [Theory, BothWays]
    public async Task A_process_that_is_kept_goes_on_with_its_permissions_and_ends_with_the_next_phase(Serving serving)
    {
        var scene = await WithProcessAsync(serving);

        await scene.RunAsync("state set ~trial ~A --keep-processes");

        Assert.Equal("running", Assert.Single(await scene.ProcessesAsync("A")).State);
        Assert.True(await scene.CanAsync("~ann", "read", "A"));
        await scene.RunAsync("state set ~shelved ~A");
        Assert.Equal("terminated", Assert.Single(await scene.ProcessesAsync("A")).State);
    }

    [Fact]
    public async Task A_review_is_not_kept_and_nothing_is_both_kept_and_terminated()
    {
        var scene = await WithProcessAsync();
        var both = await scene.TryAsync("state set ~trial ~A --keep-processes --terminate-processes");
        await scene.SubmitAsync("A");

        var review = await scene.TryAsync("state set ~trial ~A --keep-processes");

        Assert.Contains("Either keep the processes, or terminate them.", both.Errors);
        Assert.Contains("it is at a gate, and its review ends when it leaves.", review.Errors);
        Assert.Equal("draft (at the gate)", await scene.StatesAsync("A"));
    }

    [Fact]
    public async Task A_reteaming_takes_from_running_processes_the_roles_that_the_team_leaves_empty()
    {
        var scene = await WithProcessAsync();
        var process = Assert.Single(await scene.ProcessesAsync("A"));
        await scene.RunAsync("state reteam ~A");
        Assert.Equal("reviewer=cy", await TeamAsync(scene));
        await scene.RunAsync($"process set {process.Id} --role buyer=~bob --role reviewer=~ann");

        await scene.RunAsync("state reteam ~A --add-process-roles");

        Assert.Equal("buyer=bob doer=ann reviewer=cy", await TeamAsync(scene));
        Assert.True(await scene.CanAsync("~bob", "read", "A"));
        await scene.RunAsync("state set ~trial ~A");
        Assert.Equal("buyer=bob doer=ann reviewer=cy", await TeamAsync(scene));
    }

    [Fact]
    public async Task A_robot_adds_its_own_roles_and_keeps_the_other_processes()
    {
        var scene = await WithProcessAsync();
        await scene.ChainAsync(
            "robot", "roles: { buyer: user:~bob }",
            "kind: action, action: lifecycle.reteam, arguments: { add_process_roles: true }",
            "kind: action, action: lifecycle.set-state, arguments: { state: ~trial, keep_processes: true }");

        await scene.StartAsync("robot", "A");

        Assert.Equal(["running", "executed"], (await scene.ProcessesAsync("A")).Select(one => one.State));
        Assert.Equal("trial", await scene.StatesAsync("A"));
        Assert.Equal("buyer=bob doer=ann reviewer=cy", await TeamAsync(scene));
    }

    private static async Task<string> TeamAsync(Scene scene)
    {
        var filled = (await scene.GetAsync("A")).Lifecycle.Roles.Where(role => role.Members.Count > 0);
        var roles = filled.Select(role => $"{role.Name}={string.Join('+', role.Members)}");
        return scene.Plain(string.Join(' ', roles)).Replace("user:", "", StringComparison.Ordinal);
    }

    private static async Task<Scene> WithProcessAsync(Serving serving = Serving.OneProcess)
    {
        var scene = await Scene.OnAsync(serving);
        await scene.ApplyAsync("users: [~ann, ~bob, ~cy]");
        await scene.ChainAsync("w", "roles: { doer: user:~ann, buyer: [], reviewer: [] }", "kind: task, role: doer");
        await scene.ApplyAsync("""
            types: [{ name: ~thing, parent: part }]
            lifecycles:
              - name: ~worked
                kind: advanced
                roles: { reviewer: user:~cy, buyer: [] }
                states:
                  - key: ~draft
                    workflow: ~w
                    permissions: { buyer: read }
                    transitions: { promote: ~trial }
                    gate: { workflow: gate-review }
                  - { key: ~trial }
                  - { key: ~shelved }
            lifecycle_rules: [{ type: ~thing, lifecycle: ~worked }]
            """);
        await scene.CreateTypedAsync("A", "~thing");
        await UntilAsync("the phase's process starts", async () => await scene.ProcessesAsync("A") is [_]);
        return scene;
    }
}
