using Plm.Platform.Events;

namespace Plm.Tests.Workflow;

public sealed class SimultaneousVoteTests
{
    [Fact]
    public async Task Simultaneous_votes_on_two_replicas_all_count_and_cause_one_transition()
    {
        var scene = await Scene.OnAsync(Serving.Cluster);
        await scene.CreateAsync("A");
        var voters = await Task.WhenAll("abcd".Select(name => scene.UserAsync($"{name}", "viewers")));
        await scene.DefineAsync("rounds", """
            roles: { voter: [user:~a, user:~b, user:~c, user:~d] }
            variables: { rounds: integer }
            nodes:
              - { name: start, kind: start }
              - { name: vote, kind: task, role: voter, permissions: [] }
              - { name: count, kind: expression, set: { rounds: rounds + 1 } }
              - { name: more, kind: conditional, cases: [{ when: rounds < 100, event: again }], default: enough }
              - { name: end, kind: end }
            links: [{ from: start, to: vote }, { from: vote, to: count }, { from: count, to: more },
              { from: more, on: again, to: vote, loop: true }, { from: more, on: enough, to: end }]
            """);
        var process = await scene.StartAsync("rounds", "A");
        var clients = voters.Select(
            (voter, index) => scene.Server.Client(voter.Token, scene.Server.Replicas("workflow")[index % 2])).ToList();

        for (var round = 1; round <= 100; round++)
        {
            var answers = await Task.WhenAll(
                process.WorkItems.TakeLast(4).Zip(
                    clients,
                    (item, client) => client.Tasks.CompleteWorkItemAsync(new() { Id = item.Id }).ResponseAsync));
            process = answers.MaxBy(answer => answer.Process.WorkItems.Count(item => item.State == "completed"))
                .Process;
            Assert.Equal(
                ($"{round}", 4 * round),
                (process.Variables["rounds"], process.WorkItems.Count(item => item.State == "completed")));
        }

        Assert.Equal(("executed", 400), (process.State, process.WorkItems.Count));
    }
}
