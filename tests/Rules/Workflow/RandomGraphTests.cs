using Plm.Workflow.Engine;

namespace Plm.Tests.Workflow;

public sealed class RandomGraphTests
{
    [Fact]
    public void Any_graph_ends_and_no_step_changes_the_state_that_it_was_given() => RandomGraph.Graphs.Check(
        graph =>
        {
            var play = new Play(graph.Yaml("ann", "bob"));
            foreach (var answer in graph.AnswersIn(play))
            {
                var before = play.State;
                var json = before.ToJson();
                play.Do(answer);
                Assert.Equal((json, json), (before.ToJson(), ProcessState.FromJson(json).ToJson()));
            }

            Assert.Equal(("executed done", ""), (play.Outcome, play.State.Incident));
        },
        draws: 350);
}
