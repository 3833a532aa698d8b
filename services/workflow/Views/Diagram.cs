using Plm.Workflow.Engine;
using Plm.Workflow.Templates;
using Plm.Workflow.V1;

namespace Plm.Workflow.Views;

/// <summary>A template as a Mermaid flowchart, with a process's position if one is given.</summary>
internal static class Diagram
{
    private static readonly (string Class, string Style)[] Styles =
    [
        ("waiting", "fill:#fff3bf,stroke:#b8860b,stroke-width:3px"),
        ("stuck", "fill:#ffd6d6,stroke:#c92a2a,stroke-width:3px"),
        ("passed", "fill:#d3f9d8,stroke:#2b8a3e"),
        ("dropped", "fill:#e9ecef,stroke:#868e96"),
    ];

    /// <summary>Names are keys, of letters, digits and dashes, so they need no escaping.</summary>
    public static string Of(Template template, ProcessState? state = null)
    {
        List<string> lines = ["flowchart TD"];
        AddBlock(lines, template, Node.Root, indent: "  ");
        lines.AddRange(
            template.Links.Select(link => $"  {IdOf(template, link.From)} {ArrowOf(link)} {IdOf(template, link.To)}"));
        if (state is not null)
        {
            var reached = template.Inside(Node.Root).Select(node => node.Name).Where(state.Nodes.ContainsKey);
            lines.AddRange(Styles.Select(style => $"  classDef {style.Class} {style.Style}"));
            lines.AddRange(reached.Select(node => $"  class {IdOf(template, node)} {ClassOf(state[node])}"));
        }

        return string.Join('\n', lines) + "\n";
    }

    public static Graph GraphOf(Template template) => new()
    {
        Nodes = { template.Inside(Node.Root).Select(node => Describe(template, node)) },
        Links =
        {
            template.Links.Select(
                link => new GraphLink { From = link.From, To = link.To, Events = { link.On }, Loop = link.IsLoop }),
        },
    };

    public static GraphNode Describe(Template template, Node node) => new()
    {
        Name = node.Name,
        Kind = Words.Name(node.Kind),
        Predecessors = { template.Links.Where(link => link.To == node.Name).Select(link => link.From).Distinct() },
        Successors = { template.From[node.Name].Select(link => link.To).Distinct() },
    };

    private static void AddBlock(List<string> lines, Template template, string block, string indent)
    {
        foreach (var node in template.Nodes.Values.Where(node => node.Host == block))
        {
            var id = IdOf(template, node.Name);
            if (node.Kind == NodeKind.Block)
            {
                lines.Add($"{indent}subgraph {id}[\"{node.Name}\"]");
                AddBlock(lines, template, node.Name, $"{indent}  ");
                lines.Add($"{indent}end");
            }
            else
            {
                lines.Add($"{indent}{id}{ShapeOf(node)}");
            }
        }
    }

    private static string IdOf(Template template, string node) => $"n{template.Nodes.IndexOf(node)}";

    private static string ArrowOf(Link link) =>
        (link.IsLoop ? "-.->" : "-->") + (link.On.Count > 0 ? $"|\"{string.Join(", ", link.On)}\"|" : "");

    private static string ShapeOf(Node node) => node.Kind switch
    {
        NodeKind.Start or NodeKind.End or NodeKind.Ground => $"([\"{node.Name}\"])",
        NodeKind.And or NodeKind.Or or NodeKind.Threshold or NodeKind.Conditional => $"{{\"{node.Name}\"}}",
        NodeKind.Task => $"[\"{node.Name} ({node.Task!.Role})\"]",
        NodeKind.Timer or NodeKind.Synchronization => $"[/\"{node.Name}\"/]",
        _ => $"[[\"{node.Name}\"]]",
    };

    private static string ClassOf(NodeRun run) => run switch
    {
        { Incident.Length: > 0 } or { State: RunState.Aborted } => "stuck",
        { IsOpen: true } => "waiting",
        { State: RunState.Executed } => "passed",
        _ => "dropped",
    };
}
