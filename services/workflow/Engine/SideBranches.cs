using Plm.Workflow.Templates;

namespace Plm.Workflow.Engine;

/// <summary>What may run beside a loop. Work that is sent back must not also be released, or called done.</summary>
internal static class SideBranches
{
    private static readonly string[] Releasing =
    [
        "change.release", "lifecycle.promote", "lifecycle.promote-request", "lifecycle.set-state",
        "lifecycle.reassign", "lifecycle.submit", "lifecycle.vote",
    ];

    /// <summary>Whether the branch from a node can come to no end, no action and no sub-process.</summary>
    public static bool OnlyInvolvesPeople(Template template, string start) =>
        !LeadsToEnd(template, start)
        && !template.Ahead(start).SelectMany(name => Work(template, template.Nodes[name])).Any();

    /// <summary>
    /// Whether a node takes the work on. What a customer's action or a sub-process does is unknown, so it counts if it
    /// lies on the way to an end.
    /// </summary>
    public static bool Concludes(Template template, Node node)
    {
        var work = Work(template, node);
        return node.Kind == NodeKind.End
            || work.Exists(one => one.Kind == NodeKind.Action && Releasing.Contains(one.Target))
            || (work.Count > 0 && LeadsToEnd(template, node.Name));
    }

    private static bool LeadsToEnd(Template template, string node) =>
        template.Ahead(node).Any(name => template.Nodes[name].Kind == NodeKind.End);

    /// <summary>The actions and sub-processes that a node is, or that lie inside it.</summary>
    private static List<Node> Work(Template template, Node node)
    {
        var nodes = node.Kind == NodeKind.Block ? template.Inside(node.Name) : [node];
        return [.. nodes.Where(one => one.Kind is NodeKind.Action or NodeKind.SubProcess)];
    }
}
