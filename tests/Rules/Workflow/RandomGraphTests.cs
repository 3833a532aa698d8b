using Plm.Workflow.Engine;
using Plm.Workflow.Templates;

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

    [Fact]
    public void Every_link_whose_event_occurs_is_followed_and_no_connector_is_stranded() => RandomGraph.Graphs.Check(
        graph =>
        {
            var play = new Play(graph.Yaml("ann", "bob"));
            foreach (var answer in graph.AnswersIn(play))
            {
                var before = play.State;
                play.Effects.Clear();
                play.Do(answer);

                Assert.All(
                    TargetsOwed(play, before.Items[answer.Item].Node),
                    target => Assert.True(play.State.Passes.GetValueOrDefault(target)
                        > before.Passes.GetValueOrDefault(target)));
                Assert.Empty(Stranded(play));
            }
        },
        draws: 150);

    /// <summary>Where the links lead that a task's result takes, but for joins, which may wait for others.</summary>
    private static IEnumerable<string> TargetsOwed(Play play, string task) =>
        from result in play.Effects.OfType<Happened>()
        where result.Name == "result-set" && result.Node == task
        from link in play.Template.From[task]
        where link.Takes(result.Details["events"].Split(','))
        where link.IsLoop || play.Template.Into[link.To].Count() == 1
        select link.To;

    private static IEnumerable<string> Stranded(Play play) =>
        from node in play.Template.Nodes.Values
        where node.Kind is NodeKind.And or NodeKind.Or or NodeKind.Threshold
        where play.State[node.Host].IsOpen && !play.State.Nodes.ContainsKey(node.Name)
        let links = play.Template.Into[node.Name].ToList()
        let needed = node.Kind == NodeKind.And ? links.Count : Math.Max(1, node.Count)
        where links.Count(link => play.State.FiredLinks.Contains(link.Index)) >= needed
        select node.Name;
}
