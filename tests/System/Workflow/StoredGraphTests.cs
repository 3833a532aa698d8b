namespace Plm.Tests.Workflow;

public sealed class StoredGraphTests
{
    [Theory, BothWays]
    public async Task Graphs_that_are_reloaded_from_the_database_at_every_step_end_as_in_memory(Serving serving)
    {
        var scene = await Scene.OnAsync(serving);
        Person[] people = [await scene.UserAsync("ann", "viewers"), await scene.UserAsync("bob", "viewers")];
        await scene.CreateAsync("A");
        foreach (var (index, graph) in RandomGraph.Graphs.Draw(count: 15, seed: (uint)serving).Index())
        {
            var yaml = graph.Yaml(people[0].Name, people[1].Name);
            await scene.DefineAsync($"g{index}", yaml);
            var play = new Play(yaml);
            var stored = await scene.StartAsync($"g{index}", "A");
            foreach (var answer in graph.AnswersIn(play))
            {
                var item = stored.WorkItems[answer.Item];
                play.Do(answer);
                stored = (
                    await people.Single(one => one.Name == item.Assignee)
                        .Client.Tasks.CompleteWorkItemAsync(new() { Id = item.Id, Vote = answer.Vote })).Process;
            }

            Assert.Equal(("executed", play.State.Variables["n"]), (stored.State, stored.Variables["n"]));
            Assert.Equal(
                play.State.Items.Select(item => Words.Name(item.Status)),
                stored.WorkItems.Select(item => item.State));
            Assert.All(stored.Nodes, node =>
            {
                Assert.Equal(Words.Name(play.State[node.Node.Name].State), node.State);
                Assert.Equal(play.State.Passes.GetValueOrDefault(node.Node.Name), node.Passes);
            });
        }
    }
}
