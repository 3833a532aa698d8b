using Plm.Platform.Errors;
using Plm.Platform.Text;
using Plm.Workflow.Processes;
using Plm.Workflow.Templates;

namespace Plm.Tests.Workflow;

public sealed class RunTests
{
    private const string Parallel = """
        name: parallel
        version: 1
        nodes:
          - { name: start, kind: start }
          - { name: draft, kind: task }
          - { name: left, kind: task }
          - { name: right, kind: task }
          - { name: both, kind: and }
          - { name: end, kind: end }
        links:
          - { from: start, to: draft }
          - { from: draft, to: left }
          - { from: draft, to: right }
          - { from: left, on: ok, to: both }
          - { from: right, on: ok, to: both }
          - { from: right, on: again, to: draft, loop: true }
          - { from: both, to: end }
        """;

    private readonly Marking _marking = new();

    [Fact]
    public void An_and_waits_for_all_its_links()
    {
        Assert.Equal(["left", "right"], Play(Parallel, ("draft", "done")).Opened.Select(node => node.Name));

        Next(Parallel).Finish("left", ["ok"]);
        Assert.False(_marking.Ended);
        Next(Parallel).Finish("right", ["ok"]);
        Assert.True(_marking.Ended);
    }

    [Fact]
    public void A_loop_starts_a_new_pass_of_what_lies_on_it()
    {
        Play(Parallel, ("draft", "done"), ("right", "again"), ("draft", "done"));

        Assert.True(_marking.Awaits("right", pass: 2));
        Assert.True(_marking.Awaits("left", pass: 1));
    }

    [Fact]
    public void A_process_that_cannot_move_is_an_incident() => Assert.Equal(
        "It cannot go on: right gave odd, and nothing follows from that.",
        Play(Parallel, ("draft", "done"), ("left", "ok"), ("right", "odd")).Incident);

    [Fact]
    public void An_endless_automatic_loop_is_an_incident() => Assert.Contains("AutomaticSteps", Play("""
        version: 1
        nodes: [{ name: start, kind: start }, { name: spin, kind: or }]
        links: [{ from: start, to: spin }, { from: spin, to: spin, loop: true }]
        """).Incident);

    [Fact]
    public void A_link_to_nowhere_is_refused_with_its_line() => Assert.Equal(
        ["line 17: there is no node 'ned'."],
        Assert.Throws<RefusalException>(
            () => Next(Parallel.Replace("to: end", "to: ned", StringComparison.Ordinal))).Problems);

    private Run Next(string template) =>
        new(Template.Read(new YamlFile("template", template)), _marking, stepLimit: 100);

    private Run Play(string template, params (string Node, string Event)[] steps)
    {
        var run = Next(template);
        run.Start();
        foreach (var (node, emitted) in steps)
        {
            run = Next(template);
            run.Finish(node, [emitted]);
        }

        return run;
    }
}
