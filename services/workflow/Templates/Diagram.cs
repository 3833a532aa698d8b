using Plm.Workflow.Engine;
using Plm.Workflow.V1;

namespace Plm.Workflow.Templates;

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
        string Id(string node) => $"n{template.Nodes.IndexOf(node)}";

        IEnumerable<string> Block(string block, string indent) =>
            template.Nodes.Values.Where(node => node.Host == block).SelectMany(node => node.Kind == NodeKind.Block
            ? Block(node.Name, $"{indent}  ").Prepend($"{indent}subgraph {Id(node.Name)}[\"{node.Name}\"]")
                .Append($"{indent}end")
            : [$"{indent}{Id(node.Name)}{ShapeOf(node)}"]);

        var links = template.Links.Select(link => $"  {Id(link.From)} {ArrowOf(link)} {Id(link.To)}");
        var marks = template.Inside(Node.Root).Where(node => state?.Nodes.ContainsKey(node.Name) == true)
            .Select(node => $"  class {Id(node.Name)} {ClassOf(state![node.Name])}");
        var styles = Styles.Where(_ => state is not null).Select(style => $"  classDef {style.Class} {style.Style}");
        return string.Join('\n', ["flowchart TD", .. Block(Node.Root, "  "), .. links, .. styles, .. marks, ""]);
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
