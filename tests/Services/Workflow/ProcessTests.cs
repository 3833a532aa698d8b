using Plm.Platform.Events;
using Plm.Platform.Text;
using Plm.Workflow.Templates;
using Plm.Workflow.V1;

namespace Plm.Tests.Workflow;

public sealed class ProcessTests
{
    private const string Ann = "roles: { doer: user:~ann }";
    private const string Work = "kind: task, role: doer";

    [Theory, BothWays]
    public async Task Only_an_assignee_completes_an_item_and_has_access_while_it_is_open(Serving serving)
    {
        var (scene, ann) = await OpenAsync(serving);
        var bob = await scene.UserAsync("bob");
        await scene.ChainAsync("w", Ann, $"{Work}, permissions: [read, modify]");
        var item = (await scene.StartAsync("w", "A")).WorkItems[0];

        Assert.True(await scene.CanAsync("~ann", "modify", "A"));
        await RefusedAsync(ErrorReason.NotFound, scene.Admin.Tasks.CompleteWorkItemAsync(new() { Id = item.Id }));
        await RefusedAsync(
            ErrorReason.NotFound, bob.Client.Tasks.ReassignWorkItemAsync(new() { Id = item.Id, Assignee = bob.Name }));
        await RefusedAsync(
            ErrorReason.NotAuthorized,
            ann.Client.Processes.ControlProcessAsync(new() { Id = item.ProcessId, Order = ProcessOrder.Terminate }));
        await scene.RunAsync("task reassign --object ~A --to ~bob", ann.Token);
        Assert.Equal(
            (false, true), (await scene.CanAsync("~ann", "read", "A"), await scene.CanAsync("~bob", "read", "A")));

        Assert.Equal("executed", (await scene.AnswerAsync(bob, "A")).State);
        Assert.False(await scene.CanAsync("~bob", "read", "A"));
    }

    [Fact]
    public async Task A_process_keeps_its_template_version_and_can_be_found_moved_reteamed_and_drawn()
    {
        var (scene, ann) = await OpenAsync();
        var bob = await scene.UserAsync("bob");
        await scene.CreateAsync("B");
        await scene.ChainAsync("w", $"{Ann}\nvariables: {{ note: text }}", Work);
        var process = await scene.StartAsync("w", "A");
        Assert.Equal(
            [$"~ workflow {scene.Prefix}w: (version 1) -> (version 2)"],
            (await scene.ChainAsync("w", Ann, Work, Work)).Changes);
        Assert.Empty((await scene.ChainAsync("w", Ann, Work, Work)).Changes);

        await scene.RunAsync($"process set {process.Id} --object ~B --role doer=~bob --set note=hello");
        await scene.OrderAsync(process, ProcessOrder.Suspend);
        await RefusedAsync(ErrorReason.WrongState, scene.AnswerAsync(bob, "B"));
        Assert.Matches(
            $@"{process.Id} +w +B +suspended",
            scene.Plain(await scene.RunAsync("process list --state suspended --member user:~bob")));
        await scene.OrderAsync(process, ProcessOrder.Resume);

        Assert.Contains("Waiting for bob.", scene.Plain(await scene.RunAsync("process show ~B")));
        Assert.Contains("class n2 waiting", await scene.RunAsync("process show ~B --format mermaid"));
        Assert.Equal(["n0"], process.Nodes[1].Node.Predecessors);
        await RefusedAsync(ErrorReason.NotFound, scene.GetAsync("A", by: ann.Client));
        await RefusedAsync(
            ErrorReason.InUse, scene.Admin.WorkflowTemplates.DeleteWorkflowTemplateAsync(new() { Name = scene["~w"] }));
        Assert.Equal(("executed", 1), ((process = await scene.AnswerAsync(bob, "B")).State, process.TemplateVersion));
        Assert.Superset(
            new HashSet<string>
            {
                "created.process",
                "state-changed.node",
                "data-changed.process",
                "result-set.process",
                "assigned.work-item",
                "completed.work-item",
                "object-changed.process",
                "reteamed.process",
            },
            (await scene.EventsAsync("workflow")).Select(one => $"{one.Name}.{one.ObjectType}").ToHashSet());
        Assert.Contains("value=hello", await scene.RunAsync($"process history {process.Id}"));
    }

    [Fact]
    public async Task Only_those_named_start_a_template_and_they_cannot_pick_its_reviewers()
    {
        var (scene, _) = await OpenAsync();
        var engineer = await scene.UserAsync("engineer", "engineers");
        var viewer = await scene.UserAsync("viewer", "viewers");
        await scene.ChainAsync("w", $"{Ann}\nstarted_by: group:engineers", Work);

        await RefusedAsync(ErrorReason.NotAuthorized, scene.StartAsync("w", "A", viewer.Client));
        Assert.Equal(1, (await scene.TryAsync("process start ~w ~A --role doer=~engineer", engineer.Token)).ExitCode);
        var process = await scene.StartAsync("w", "A", engineer.Client);
        await scene.RunAsync($"process terminate {process.Id}", engineer.Token);

        var refusal = await RefusedAsync(
            ErrorReason.InvalidFile, scene.ChainAsync("w", "roles: { doer: user:~ghost }", Work));
        Assert.StartsWith("line 5:", Assert.Single(refusal.Problems()));
    }

    [Theory, BothWays]
    public async Task A_sub_process_takes_inputs_gives_outputs_and_follows_its_parent(Serving serving)
    {
        var (scene, ann) = await OpenAsync(serving);
        await scene.ChainAsync(
            "inner", "roles: { doer: [] }\nvariables: { x: integer }", Work, "kind: expression, set: { x: x * 2 }");
        const string Call = "kind: sub-process, workflow: ~inner, inputs: { x: n + 1 }, outputs: { n: x }";
        await scene.ChainAsync("outer", $"{Ann}\nvariables: {{ n: {{ type: integer, default: 20 }} }}", Call, Call);
        var outer = await scene.StartAsync("outer", "A");

        await scene.AnswerAsync(ann, "A");
        await scene.OrderAsync(outer, ProcessOrder.Suspend);
        Assert.Equal(
            ["suspended", "executed", "suspended"], (await scene.ProcessesAsync("A")).Select(one => one.State));
        outer = await scene.OrderAsync(outer, ProcessOrder.Terminate);

        Assert.Equal(("42", "terminated"), (outer.Variables["n"], (await scene.ProcessesAsync("A"))[2].State));
        Assert.Empty((await ann.Client.Tasks.ListWorkItemsAsync(new())).WorkItems);
    }

    [Fact]
    public async Task A_template_that_calls_itself_without_end_aborts_up_to_the_top()
    {
        var (scene, _) = await OpenAsync();
        await scene.ChainAsync("self", "on_error: abort", "kind: sub-process, workflow: ~self");

        var process = await scene.StartAsync("self", "A");

        Assert.Equal("aborted", process.State);
        Assert.EndsWith("nest 20 deep at most.", process.Message);
    }

    [Fact]
    public async Task A_deputy_gets_new_items_and_an_assignee_who_is_disabled_is_an_incident()
    {
        var (scene, ann) = await OpenAsync();
        var bob = await scene.UserAsync("bob");
        await scene.ChainAsync("w", Ann, Work);
        await scene.RunAsync("deputy add ~bob --from 2020-01-01 --to 2999-01-01", ann.Token);
        Assert.Equal(
            1,
            (await scene.TryAsync("deputy add ~ann --user ~ann --from 2020-01-01 --to 2999-01-01", bob.Token))
                .ExitCode);

        var process = await scene.StartAsync("w", "A");
        Assert.Equal((bob.Name, ann.Name), (process.WorkItems[0].Assignee, process.WorkItems[0].OnBehalfOf));
        await scene.ApplyAsync("users: [{ name: ~bob, disabled: true }]");
        await scene.AwaitAsync(
            process, now => now.Incident.Contains("can no longer sign in", StringComparison.Ordinal));

        var mended = await scene.Admin.Tasks.ReassignWorkItemAsync(
            new() { Id = process.WorkItems[0].Id, Assignee = ann.Name });
        Assert.Equal([ann.Name], mended.Process.WaitingFor);
    }

    [Fact]
    public async Task Deleting_an_object_ends_its_processes()
    {
        var (scene, _) = await OpenAsync();
        await scene.ChainAsync("w", Ann, Work);
        var process = await scene.StartAsync("w", "A");

        await scene.DeleteAsync("A");

        Assert.Equal(
            "withdrawn", (await scene.AwaitAsync(process, now => now.State == "terminated")).WorkItems[0].State);
    }

    [Fact]
    public async Task The_shipped_templates_pass_the_checks()
    {
        var scene = await Scene.OnAsync();
        var shipped = YamlFile.AllEmbedded(typeof(Template).Assembly).Select(file =>
            new Dictionary<string, object>(
                (Dictionary<string, object>)file.Root.ToPlain())
            { ["description"] = "Checked afresh." }).ToList();

        var answer = await scene.ApplyAsync(YamlFile.Write(new { Workflows = shipped }), dryRun: true);

        Assert.Equal(6, answer.Changes.Count);
    }

    private static async Task<(Scene Scene, Person Ann)> OpenAsync(Serving serving = Serving.OneProcess)
    {
        var scene = await Scene.OnAsync(serving);
        await scene.CreateAsync("A");
        return (scene, await scene.UserAsync("ann"));
    }
}
