namespace Plm.Tests.Workflow;

public sealed class EventSetTests
{
    private const string Rework = """
        roles: { maker: user:~ann, judge: user:~bob }
        nodes:
          - { name: start, kind: start }
          - { name: first, kind: task, role: maker }
          - { name: left, kind: timer, wait: now }
          - { name: right, kind: timer, wait: now }
          - { name: both, kind: and }
          - { name: check, kind: task, role: judge, votes: [fine, left, right], several_votes: true }
          - { name: end, kind: end }
        links: [{ from: start, to: first }, { from: first, to: left }, { from: first, to: right },
          { from: left, to: both }, { from: right, to: both }, { from: both, to: check },
          { from: check, on: left, to: left, loop: true }, { from: check, on: right, to: right, loop: true },
          { from: check, on: fine, to: end }]
        """;

    [Fact]
    public async Task An_assignee_and_a_manager_each_complete_a_task_with_several_events()
    {
        var scene = await Scene.OnAsync();
        var ann = await scene.UserAsync("ann", "viewers");
        var bob = await scene.UserAsync("bob", "viewers");
        await scene.CreateAsync("A");
        await scene.DefineAsync("w", Rework);
        var process = await scene.StartAsync("w", "A");
        Task AskedInPassAsync(int pass) => scene.AwaitAsync(
            process,
            now => now.WaitingFor.Contains(bob.Name)
                && now.Nodes.Where(node => node.Node.Name is "left" or "right").All(node => node.Passes == pass));

        var byAssignee = await scene.TryAsync($"process complete {process.Id} --node first", ann.Token);
        await scene.RunAsync($"process complete {process.Id} --node first");
        await AskedInPassAsync(1);
        await scene.RunAsync("task complete --object ~A --vote right,left", bob.Token);
        await AskedInPassAsync(2);
        await scene.RunAsync($"process complete {process.Id} --node check --event left --event right");
        await AskedInPassAsync(3);
        var held = await scene.RunAsync($"process complete {process.Id} --node check --event fine --no-propagate");

        Assert.Equal(1, byAssignee.ExitCode);
        Assert.Contains("events=left,right", await scene.RunAsync($"process history {process.Id}"));
        Assert.DoesNotContain("is executed", held);
        Assert.StartsWith("It cannot go on", (await scene.ProcessesAsync("A"))[0].Incident);
    }

    [Fact]
    public async Task A_built_in_action_cannot_be_called_done()
    {
        var scene = await Scene.OnAsync();
        await scene.CreateAsync("A");
        await scene.ChainAsync("w", "", "kind: action, action: lifecycle.deny");
        var process = await scene.StartAsync("w", "A");

        var refused = await scene.TryAsync($"process complete {process.Id} --node n1");

        Assert.Contains("only lifecycle.deny can say what it has done.", refused.Errors);
    }
}
