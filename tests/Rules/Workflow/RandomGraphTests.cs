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
    public void Links_are_followed_but_reworked_work_goes_no_further_and_no_connector_is_stranded() =>
        RandomGraph.Graphs.Check(
            graph =>
            {
                var play = new Play(graph.Yaml("ann", "bob"));
                foreach (var answer in graph.AnswersIn(play))
                {
                    var before = play.State;
                    play.Effects.Clear();
                    play.Do(answer);

                    CheckLinks(play, before, before.Items[answer.Item].Node);
                    Assert.Empty(Stranded(play));
                }
            },
            draws: 150);

    private static void CheckLinks(Play play, ProcessState before, string task)
    {
        var template = play.Template;
        var events = play.Effects.OfType<Happened>()
            .Where(result => result.Name == "result-set" && result.Node == task)
            .SelectMany(result => result.Details["events"].Split(','))
            .ToList();
        var links = template.From[task].Where(link => events.Count > 0 && link.Takes(events)).ToList();
        var loops = links.FindAll(link => link.IsLoop);

        // A join may wait for other links.
        foreach (var link in links.Where(link => link.IsLoop || template.Into[link.To].Count() == 1))
        {
            var leadsToEnd = template.Ahead(link.To).Any(name => template.Nodes[name].Kind == NodeKind.End);
            var isOwed = link.IsLoop || loops.Count == 0 || !leadsToEnd;
            var isReached = play.State.Passes.GetValueOrDefault(link.To) > before.Passes.GetValueOrDefault(link.To);
            Assert.Equal(isOwed, isReached);
        }

        if (loops.Count > 0 && play.State[task].IsOpen)
        {
            Assert.Contains(loops, loop => HasArrived(play, loop.To, task));
        }
    }

    private static bool HasArrived(Play play, string from, string to) =>
        from == to || play.Template.From[from].Any(
            link => play.State.FiredLinks.Contains(link.Index) && HasArrived(play, link.To, to));

    private static IEnumerable<string> Stranded(Play play) =>
        from node in play.Template.Nodes.Values
        where node.Kind is NodeKind.And or NodeKind.Or or NodeKind.Threshold
        where play.State[node.Host].IsOpen && !play.State.Nodes.ContainsKey(node.Name)
        let links = play.Template.Into[node.Name].ToList()
        let needed = node.Kind == NodeKind.And ? links.Count : Math.Max(1, node.Count)
        where links.Count(link => play.State.FiredLinks.Contains(link.Index)) >= needed
        where !AwaitsRework(play, node)
        select node.Name;

    /// <summary>The node lies on a loop whose source has had a pass, and work before the node is open.</summary>
    private static bool AwaitsRework(Play play, Node node)
    {
        var behind = play.Template.Behind(node.Name);
        var ahead = play.Template.Ahead(node.Name);
        return behind.Any(name => play.State[name].IsOpen) && play.Template.Links.Exists(
            link => link.IsLoop && behind.Contains(link.To) && ahead.Contains(link.From)
                && play.State.Passes.ContainsKey(link.From));
    }
}
