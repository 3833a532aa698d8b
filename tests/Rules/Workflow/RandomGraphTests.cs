using Plm.Platform.Events;
using Plm.Workflow.Engine;

namespace Plm.Tests.Workflow;

public sealed class RandomGraphTests
{
    [Fact]
    public void Any_graph_ends_and_no_step_changes_the_state_that_it_was_given()
    {
        for (var seed = 0; seed < 300; seed++)
        {
            var (play, random) = (new Play(new RandomGraph(seed, "random", "ann", "bob").Yaml), new Random(seed));
            while (RandomGraph.NextAnswer(play, random) is { } answer)
            {
                var (before, json) = (play.State, play.State.ToJson());
                play.Do(answer);
                Assert.Equal((json, json), (before.ToJson(), ProcessState.FromJson(json).ToJson()));
            }

            Assert.Equal((seed, "executed done", ""), (seed, play.Outcome, play.State.Incident));
        }
    }
}
