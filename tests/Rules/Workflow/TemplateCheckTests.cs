using System.Text.RegularExpressions;
using Plm.Platform.Errors;

namespace Plm.Tests.Workflow;

public sealed class TemplateCheckTests
{
    [Theory]
    [InlineData("kind: task, role: ghost", "no role 'ghost'")]
    [InlineData("kind: task, role: one, colour: red", "unknown key 'colour'")]
    [InlineData("kind: task, role: one, deadline: 3 fortnights", "a duration")]
    [InlineData("kind: task, role: one, votes: [a, b], deadline: 1d, overdue: skip", "needs a default")]
    [InlineData("kind: task, role: one, instructions: 'See {{ nothing }}'", "no variable 'nothing'")]
    [InlineData("kind: tusk", "expected one of start")]
    [InlineData("kind: action, action: ghost", "no action 'ghost'")]
    [InlineData("kind: sub-process, workflow: ghost", "no workflow 'ghost'")]
    [InlineData("kind: synchronization, event: workflow.custom-ghost", "no event 'workflow.custom-ghost'")]
    [InlineData("kind: synchronization, event: workflow.custom-ack, of: 'type:ghost'", "no type 'ghost'")]
    [InlineData("kind: synchronization, until: 'n >'", "not valid CEL")]
    [InlineData("kind: synchronization, until: 'n = 1'", "stray =")]
    [InlineData("kind: synchronization, until: 'n + 1'", "type boolean")]
    [InlineData("kind: synchronization, until: 'n + \"a\" == 1'", "do not fit")]
    [InlineData("kind: synchronization, until: 'true || ghost'", "no variable 'ghost'")]
    [InlineData("kind: synchronization, until: 'object.stat == \"x\"'", "no member 'stat'")]
    [InlineData("kind: synchronization, until: 'object.GetType() == 1'", "no function 'GetType'")]
    [InlineData("kind: expression, set: { ghost: '1' }", "no variable 'ghost'")]
    [InlineData("kind: expression, set: { n: '\"a\"' }", "type integer")]
    [InlineData("kind: threshold, count: 2", "can never fire")]
    public void A_faulty_node_is_refused_with_its_line(string node, string fault) =>
        Assert.Matches(
            $"^line 2: .*{Regex.Escape(fault)}", FaultsOf(Play.Around(node, "variables: { n: integer }"))[0]);

    [Theory]
    [InlineData("to: end }", "to: ned }", "line 21: there is no node 'ned'")]
    [InlineData("on: fine", "on: fin", "line 21: there is no event of verdict called 'fin'")]
    [
        InlineData(
            "{ from: draft, to: right }", "{ from: draft, to: both }", "line 6: nothing leads from the start to right"),
    ]
    [
        InlineData(
            "{ from: left, to: both }", "{ from: left, on: approve, to: both }",
            "line 5: nothing follows when left gives reject"),
    ]
    [InlineData(", loop: true", "", "line 20: this link closes a cycle")]
    [InlineData("{ from: right, to: both }", "{ from: right, to: left, loop: true }", "line 18: this is no loop")]
    public void A_faulty_graph_is_refused_with_its_line(string sound, string faulty, string fault) =>
        Assert.Contains(
            FaultsOf(FlowTests.TwoReviews.Replace(sound, faulty, StringComparison.Ordinal)),
            found => found.StartsWith(fault, StringComparison.Ordinal));

    [Theory]
    [InlineData("kind: and")]
    [InlineData("kind: threshold, count: 2")]
    public void A_join_of_branches_that_exclude_each_other_can_never_fire(string join) =>
        Assert.StartsWith("line 6: join can never fire", Assert.Single(FaultsOf($$"""
            nodes:
              - { name: start, kind: start }
              - { name: fork, kind: conditional, cases: [{ when: "true", event: a }], default: b }
              - { name: a, kind: timer, wait: 1d }
              - { name: b, kind: timer, wait: 1d }
              - { name: join, {{join}} }
              - { name: end, kind: end }
            links: [{ from: start, to: fork }, { from: fork, on: a, to: a }, { from: fork, on: b, to: b },
              { from: a, to: join }, { from: b, to: join }, { from: join, to: end }]
            """)));

    [Theory]
    [InlineData(1997, true)]
    [InlineData(1999, false)]
    public void A_template_has_two_thousand_nodes_at_most(int count, bool fits)
    {
        var yaml = $$"""
            nodes: [{ name: n0, kind: start }, { name: n{{count + 1}}, kind: end },
              {{string.Join(',', Enumerable.Range(1, count).Select(n => $"{{ name: n{n}, kind: or }}"))}}]
            links: [{{string.Join(',', Enumerable.Range(0, count + 1).Select(n => $"{{ from: n{n}, to: n{n + 1} }}"))}}]
            """;

        Assert.Equal(fits, Record.Exception(() => Play.Check(yaml)) is null);
    }

    private static IReadOnlyList<string> FaultsOf(string yaml) =>
        Assert.Throws<RefusalException>(() => Play.Check(yaml)).Problems;
}
