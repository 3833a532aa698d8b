using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Tests.Lifecycle;

public sealed class PhaseTests
{
    [Fact]
    public async Task Reassigning_moves_each_version_by_its_own_state()
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync(
            "lifecycles: [{ name: ~three, states: [{ key: open }, { key: in-work }, { key: released }] }]");
        await scene.CreateTypedAsync("One", "document");
        await scene.CreateTypedAsync("Two", "document");
        await scene.SetStateAsync("Two", "under-review");

        var answer = await scene.Admin.Lifecycle.ReassignAsync(new()
        {
            Objects = { scene.Ref("One"), scene.Ref("Two") },
            Template = scene["~three"],
            PreserveState = true,
        });

        Assert.Equal("in-work open", await scene.StatesAsync("One", "Two"));
        Assert.All(answer.Objects, version => Assert.Equal(scene["~three/1"], version.Lifecycle.TemplateKey));
    }

    [Theory, BothWays]
    public async Task A_gate_locks_needs_its_criteria_and_moves_permissions_with_the_phase(Serving serving)
    {
        var scene = await LifecycleSteps.GatedAsync(serving);
        var ann = await scene.SignInAsync("ann");
        var bob = await scene.SignInAsync("bob");
        var cy = await scene.SignInAsync("cy");
        Task PromoteAsync(Person by) =>
            by.Client.Lifecycle.PromoteAsync(new() { Objects = { scene.Ref("A") } }).ResponseAsync;
        Task VoteAsync(Person by) =>
            by.Client.Lifecycle.VoteAsync(new() { Objects = { scene.Ref("A") }, Vote = "approve", Met = { "stress" } })
                .ResponseAsync;

        Assert.False(await scene.CanAsync("~bob", "read", "A"));
        await scene.SubmitAsync("A", ann.Client);
        await RefusedAsync(ErrorReason.Locked, scene.CheckOutAsync("A", ann.Client));
        await RefusedAsync(ErrorReason.Locked, scene.SupersedeAsync(scene.Ref("A")));
        await RefusedAsync(ErrorReason.NotAuthorized, VoteAsync(ann));
        await VoteAsync(bob);
        await cy.Client.Lifecycle.DenyAsync(new() { Objects = { scene.Ref("A") } });
        await scene.SubmitAsync("A", ann.Client);

        Assert.Contains(
            "has not met stress",
            Assert.Single((await RefusedAsync(ErrorReason.WrongState, PromoteAsync(cy))).Problems()));
        await VoteAsync(bob);
        await RefusedAsync(ErrorReason.NotAuthorized, PromoteAsync(bob));
        await PromoteAsync(cy);

        Assert.Equal(("trial", false), (await scene.StatesAsync("A"), await scene.CanAsync("~ann", "read", "A")));
        Assert.Contains("signed as reviewer: approve  stress met", await scene.RunAsync("state history ~A"));
        await scene.ReviseAsync("A");
        Assert.Equal(("1", "draft"), ((await scene.GetAsync("A")).Revision, await scene.StatesAsync("A")));
    }

    [Fact]
    public async Task Each_operation_moves_all_or_nothing_and_emits_its_event()
    {
        var scene = await LifecycleSteps.GatedAsync(Serving.OneProcess, "A", "B");
        await scene.CheckOutAsync("B");
        Assert.Equal(1, (await scene.TryAsync("state submit ~A ~B")).ExitCode);
        Assert.Equal("draft draft", await scene.StatesAsync("A", "B"));
        await scene.CheckInAsync("B");

        string[] commands =
        [
            "augment --role reviewer=admin", "submit", "deny", "submit", "vote --vote approve --met stress", "promote",
            "demote", "reteam", "set ~trial", "drop", "reassign basic",
        ];
        foreach (var command in commands)
        {
            await scene.RunAsync($"state {command} ~A ~B");
        }

        var events = (await scene.EventsAsync("lifecycle")).Where(one => one.Subjects.Count == 2)
            .Select(one => one.Name).ToList();
        Assert.Equal(
            "augmented submitted denied submitted signed voted promoted demoted reteamed state-set dropped reassigned",
            string.Join(' ', events.Where(name => name != "state-changed")));
        Assert.Equal(5, events.Count(name => name == "state-changed"));
    }

    [Fact]
    public async Task Each_operation_is_a_workflow_action()
    {
        var scene = await LifecycleSteps.GatedAsync();
        await scene.ApplyAsync("teams: [{ name: ~t, roles: { designer: user:~bob } }]");
        string[] actions =
        [
            "augment, arguments: { role: reviewer, members: ~ann }", "reteam, arguments: { team: ~t }", "submit",
            "deny", "submit", "vote, arguments: { vote: approve, met: stress }", "promote", "demote",
            "set-state, arguments: { state: ~trial }", "drop",
            "reassign, arguments: { lifecycle: basic, state: released }",
        ];
        await scene.ChainAsync("w", "", [.. actions.Select(action => $"kind: action, action: lifecycle.{action}")]);

        var process = await scene.StartAsync("w", "A");

        Assert.Equal(("", "executed", "released"), (process.Incident, process.State, await scene.StatesAsync("A")));
        Assert.Equal(
            "created augment reteam submit deny submit promote demote set-state drop reassign",
            await scene.CausesAsync("A"));
    }

    [Fact]
    public async Task A_role_comes_from_the_team_or_its_mapping_or_the_life_cycle_and_then_the_container()
    {
        var scene = await Scene.OnAsync();
        await scene.Admin.Folders.CreateFolderAsync(new() { Path = scene["/~Pumps"], Kind = FolderKind.Product });
        await scene.ChainAsync("w", "roles: { a: [] }", "kind: task, role: a");
        await scene.ApplyAsync("""
            users: [~team, ~lead, ~own, ~local, ~next]
            teams:
              - { name: ~first, roles: { a: user:~team, lead: user:~lead } }
              - { name: ~second, roles: { a: user:~next } }
            container_teams: [{ container: ~Pumps, roles: { c: user:~local } }]
            lifecycles:
              - name: ~teamed
                kind: advanced
                roles:
                  a: { members: user:~own, maps_to: lead }
                  b: { members: user:~own, maps_to: lead }
                  c: user:~own
                states: [{ key: in-work, permissions: { a: modify }, workflow: ~w }]
            lifecycle_rules: [{ type: part, container: ~Pumps, lifecycle: ~teamed, team: ~first }]
            """);
        await scene.RunAsync("create ~A --folder /~Pumps");
        await scene.CreateAsync("Elsewhere");
        async Task<string> TeamAsync() =>
            scene.Plain(
                string.Join(
                    ' ',
                    (await scene.GetAsync("A"))
                        .Lifecycle.Roles.Select(role => $"{role.Name}={string.Join('+', role.Members)}")))
                        .Replace("user:", "", StringComparison.Ordinal);

        Assert.Equal(
            ("a=team b=lead c=own+local lead=lead", "basic"),
            (await TeamAsync(), (await scene.GetAsync("Elsewhere")).Lifecycle.Template));
        await scene.RunAsync("state reteam ~A --team ~second");

        Assert.Equal("a=next b=own c=own+local", await TeamAsync());
        Assert.Equal(
            (false, true),
            (await scene.CanAsync("~team", "modify", "A"), await scene.CanAsync("~next", "modify", "A")));
        var process = Assert.Single(
            (await scene.Admin.Processes.ListProcessesAsync(new() { Team = scene["~second"] })).Processes);
        Assert.Equal([scene["~next"]], process.WaitingFor);
    }

    [Fact]
    public async Task Setting_the_state_ends_other_processes_only_when_asked()
    {
        var scene = await LifecycleSteps.GatedAsync();
        await scene.ChainAsync("w", "", "kind: timer, wait: 9w");
        await scene.StartAsync("w", "A");

        await scene.RunAsync("state set ~trial ~A");
        Assert.Equal("running", (await scene.ProcessesAsync("A"))[0].State);
        await scene.RunAsync("state set released ~A --terminate-processes");

        Assert.Equal("terminated", (await scene.ProcessesAsync("A"))[0].State);
    }

    [Fact]
    public async Task State_history_and_permissions_follow_a_rollback_and_a_deletion_clears_up()
    {
        var scene = await LifecycleSteps.GatedAsync();
        await scene.SupersedeAsync(scene.Ref("A"));
        await scene.SetStateAsync("A", scene["~trial"]);

        await scene.RollBackAsync("A");

        Assert.Equal(("draft", "created rollback"), (await scene.StatesAsync("A"), await scene.CausesAsync("A")));
        Assert.Equal(
            (true, false), (await scene.CanAsync("~ann", "modify", "A"), await scene.CanAsync("~cy", "read", "A")));
        var id = (await scene.GetAsync("A")).Id;
        await scene.DeleteAsync("A");
        await UntilAsync("nothing is left", async () =>
            await scene.Server.QueryAsync(
                $"SELECT 1 FROM lifecycle.history WHERE version_id = {id} UNION SELECT 1 FROM "
                    + $"access.ad_hoc_entries WHERE object_id = {id}") is []);
    }
}
