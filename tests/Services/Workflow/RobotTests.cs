using Grpc.Core;
using Plm.Hooks.V1;
using Plm.Platform.Events;
using Plm.Workflow.V1;

namespace Plm.Tests.Workflow;

public sealed class RobotTests
{
    [Theory, BothWays]
    public async Task An_action_is_retried_with_one_key_and_then_is_an_incident_that_can_be_retried(Serving serving)
    {
        await using var hooks = await TestHooks.StartAsync();
        var scene = await OpenAsync(serving, hooks);
        await scene.ChainAsync(
            "w", "variables: { order: text }",
            "kind: action, action: ~erp, attempts: 3, arguments: { part: 'No. {{ object.number }}' }");
        hooks.OnAction = _ => throw new RpcException(new(StatusCode.Unavailable, "closed for lunch"));

        var process = await scene.AwaitAsync(await scene.StartAsync("w", "A"), now => now.Incident.Length > 0);
        Assert.Equal(("The step n1 failed: closed for lunch", 3), (process.Incident, hooks.Actions.Count));
        hooks.OnAction = _ => Task.FromResult(new RunActionResponse { Variables = { ["order"] = "PO-7" } });
        await scene.RunAsync($"process retry {process.Id}");

        Assert.Equal("PO-7", (await scene.AwaitEndAsync(process)).Variables["order"]);
        Assert.Equal(
            scene["No. ~A"], Assert.Single(hooks.Actions.DistinctBy(call => call.IdempotencyKey)).Arguments["part"]);
        Assert.Contains("closed for lunch", await scene.RunAsync("inbox list"));
        Assert.Contains(await scene.EventsAsync("workflow"), one => one.Key == "workflow.error.node");
    }

    [Fact]
    public async Task Slow_robots_hold_up_nobody_and_a_templates_own_queues_go_when_it_is_unused()
    {
        await using var hooks = await TestHooks.StartAsync();
        var (scene, gate) = (await OpenAsync(Serving.OneProcess, hooks), new TaskCompletionSource<RunActionResponse>());
        hooks.OnAction = call =>
            call.Action.EndsWith("quick", StringComparison.Ordinal)
                ? Task.FromResult(new RunActionResponse())
                : gate.Task;
        await scene.ChainAsync("slow", "dedicated_queues: true", "kind: action, action: ~erp");
        await scene.ChainAsync("shared", "", "kind: action, action: ~erp");
        await scene.ChainAsync("quick", "", "kind: action, action: ~quick");
        var slow = new List<Process> { await scene.StartAsync("slow", "A") };
        for (var count = 0; count < 40; count++)
        {
            slow.Add(await scene.StartAsync("shared", "A"));
        }

        async Task<string> OwnQueuesAsync() =>
            string.Join(
                ' ',
                (await scene.Admin.Processes.ListQueuesAsync(new())).Queues.Select(queue => scene.Plain(queue.Name))
                    .Where(name => name.EndsWith(":slow", StringComparison.Ordinal)));

        await scene.AwaitEndAsync(await scene.StartAsync("quick", "A"));
        Assert.Equal("propagation:slow robots:slow", await OwnQueuesAsync());
        gate.SetResult(new());

        await Task.WhenAll(slow.Select(scene.AwaitEndAsync));
        Assert.Equal(("", 42), (await OwnQueuesAsync(), hooks.Actions.Count));
    }

    [Theory, BothWays]
    public async Task A_condition_that_comes_true_as_its_node_starts_is_never_missed(Serving serving)
    {
        var scene = await Scene.OnAsync(serving);
        await scene.ChainAsync("w", "", "kind: synchronization, until: object.state == 'released'");
        var numbers = Enumerable.Range(0, 20).Select(number => $"P{number}").ToArray();
        await scene.CreateAsync(numbers);

        var started = await Task.WhenAll(numbers.Select(async number =>
        {
            var starting = scene.StartAsync("w", number);
            await scene.SetStateAsync(number, "released");
            return await starting;
        }));

        Assert.All(
            await Task.WhenAll(started.Select(scene.AwaitEndAsync)), process => Assert.Equal("done", process.Result));
    }

    [Theory, BothWays]
    public async Task A_node_waits_for_a_keyed_event_on_its_object_or_on_a_type(Serving serving)
    {
        var scene = await Scene.OnAsync(serving);
        await scene.CreateAsync("A", "B");
        await scene.ChainAsync(
            "w", "variables: { seen: text }", "kind: synchronization, event: versioning.checked-out",
            "kind: synchronization, event: versioning.created, of: 'type:document', until: "
                + "\"event.number.startsWith('~')\", set: { seen: event.number }");
        var process = await scene.StartAsync("w", "A");
        Assert.Equal(["the event versioning.checked-out"], process.WaitingFor);

        await scene.CreateTypedAsync("Early", "document");
        await scene.CheckOutAsync("A");
        await scene.AwaitAsync(process, now => now.WaitingFor is ["the event versioning.created"]);
        await scene.CreateAsync("Part");
        await scene.CreateTypedAsync("Drawing", "document");

        Assert.Equal(scene["~Drawing"], (await scene.AwaitEndAsync(process)).Variables["seen"]);
    }

    [Fact]
    public async Task A_custom_event_must_be_declared_and_wakes_those_who_wait_for_it()
    {
        var scene = await Scene.OnAsync();
        var (erp, other) = (await scene.UserAsync("erp", "viewers"), await scene.UserAsync("other", "viewers"));
        await scene.CreateAsync("A", "B");
        await scene.ApplyAsync("custom_events: [{ name: ~ack, raised_by: user:~erp }]");
        await scene.ChainAsync(
            "w", "variables: { order: text }",
            "kind: synchronization, event: workflow.custom-~ack, set: { order: event.values.order }",
            "kind: synchronization, event: workflow.custom-~ack, of: any");
        await scene.StartAsync("w", "A");

        await RefusedAsync(ErrorReason.NotFound, erp.Client.Processes.RaiseEventAsync(new() { Name = "undeclared" }));
        await RefusedAsync(
            ErrorReason.NotAuthorized, other.Client.Processes.RaiseEventAsync(new() { Name = scene["~ack"] }));
        await scene.RunAsync("raise ~ack --object ~B --set order=wrong", erp.Token);
        await scene.RunAsync("raise ~ack --object ~A --set order=PO-7", erp.Token);
        Assert.Equal(1, (await erp.Client.Processes.RaiseEventAsync(new() { Name = scene["~ack"] })).Listeners);

        var process = (await scene.ProcessesAsync("A"))[0];
        Assert.Equal(("executed", "PO-7"), (process.State, process.Variables["order"]));
    }

    private static async Task<Scene> OpenAsync(Serving serving, TestHooks hooks)
    {
        var scene = await Scene.OnAsync(serving);
        await scene.CreateAsync("A");
        await scene.ApplyAsync(
            $"actions: [{{ name: ~erp, address: '{hooks.Address}', deadline: 5m }}, "
                + $"{{ name: ~quick, address: '{hooks.Address}' }}]");
        return scene;
    }
}
