using Plm.Platform.Text;

namespace Plm.Workflow.Templates;

/// <summary>All outside itself that a template may name.</summary>
internal sealed record Vocabulary(
    IReadOnlyDictionary<string, ActionHook> Actions,
    IReadOnlyCollection<string> CustomEvents,
    IReadOnlyDictionary<string, Template> Templates,
    IReadOnlyCollection<string> Types)
{
    /// <summary>Records the faults of a template that has been read without any.</summary>
    public void Check(Template template, TemplateReader sources)
    {
        sources.Expressions.CheckTypes(template);
        foreach (var node in template.Nodes.Values)
        {
            CheckNames(node, sources.NodeSources[node.Name], template);
        }

        if (template.Nodes[Node.Root] is { Deadline.Consequence: Overdue.Skip or Overdue.Complete, Fallback: null })
        {
            sources.NodeSources[Node.Root].Fault("the process needs a default, to give when it is overdue.");
        }

        new GraphChecks(template, sources, EventsOf).Run();
    }

    private List<string> EventsOf(Node node) => node.Kind switch
    {
        NodeKind.Action => [.. node.Events.Union(Actions.GetValueOrDefault(node.Target)?.Events ?? [])],
        NodeKind.SubProcess when Templates.TryGetValue(node.Target, out var inner) =>
            [.. inner.Nodes[Node.Root].Events.Append(node.Default).Except([""])],
        _ => node.Events,
    };

    private void CheckNames(Node node, YamlValue source, Template template)
    {
        if (node.Kind == NodeKind.Action)
        {
            source["action"].Known("action", Actions.Keys);
        }
        else if (node.Subscription is { Event.Length: > 0 } subscription)
        {
            source["event"].Known("event", [.. BuiltInNames.VersionEvents, .. CustomEvents.Select(CustomEvent.KeyOf)]);
            if (subscription.Type.Length > 0 && !Types.Contains(subscription.Type))
            {
                source["of"].Fault($"there is no type {Refuse.Quote(subscription.Type)}.");
            }
        }
        else if (node.Kind == NodeKind.SubProcess
            && Templates.TryGetValue(source["workflow"].Known("workflow", Templates.Keys), out var inner))
        {
            CheckVariables(node, source, template, inner);
        }
    }

    private static void CheckVariables(Node subProcess, YamlValue source, Template outer, Template inner)
    {
        var inputs = source["inputs"].Pairs().Select(pair => pair.Key);
        var outputs = source["outputs"].Pairs().Select(pair => pair.Value);
        foreach (var name in inputs.Concat(outputs))
        {
            name.Known($"variable of {inner.Name} called", inner.Variables.Keys);
        }

        foreach (var (own, theirs) in subProcess.Outputs)
        {
            if (inner.Variables.TryGetValue(theirs, out var output) && output.Type != outer.Variables[own].Type)
            {
                source["outputs"].Fault($"{own} and {theirs} have different types.");
            }
        }
    }
}
