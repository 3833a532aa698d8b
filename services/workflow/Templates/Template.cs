using Plm.Workflow.Expressions;

namespace Plm.Workflow.Templates;

/// <summary>One version of a workflow.</summary>
internal sealed class Template(string name, OrderedDictionary<string, Node> nodes, List<Link> links)
{
    /// <summary>The role that whoever started a process fills.</summary>
    public const string Creator = "creator";

    public string Name { get; } = name;

    public string Description { get; init; } = "";

    public OrderedDictionary<string, Node> Nodes { get; } = nodes;

    public List<Link> Links { get; } = links;

    public ILookup<string, Link> From { get; } = links.ToLookup(link => link.From);

    /// <summary>The links into each node, but for loops.</summary>
    public ILookup<string, Link> Into { get; } = links.Where(link => !link.IsLoop).ToLookup(link => link.To);

    /// <summary>Each role's principals, unless a team gives others.</summary>
    public Dictionary<string, List<string>> Roles { get; init; } = [];

    public Dictionary<string, Variable> Variables { get; init; } = [];

    public List<string> StartedBy { get; init; } = [];

    public bool HasOwnQueues { get; init; }

    /// <summary>Whether any expression reads the object, which then has to be fetched for each step.</summary>
    public bool ReadsObject { get; init; }

    /// <summary>The roles whose approval its own tasks ask for.</summary>
    public IEnumerable<string> ApprovingRoles =>
        Nodes.Values.Where(node => node.Task is { IsApproval: true }).Select(node => node.Task!.Role).Distinct();

    public Node StartOf(string block) => Nodes.Values.First(node => node.Kind == NodeKind.Start && node.Host == block);

    public IEnumerable<Node> Inside(string block) => Nodes.Values.Where(node => node.LiesIn(block));

    /// <summary>Whether some link leaves the node on that event.</summary>
    public bool LeadsOn(Node node, string eventName) => From[node.Name].Any(link => link.Takes([eventName]));

    /// <summary>A node and the blocks around it, from the inside out.</summary>
    public IEnumerable<Node> Outwards(Node node) =>
        node.Host is null ? [node] : Outwards(Nodes[node.Host]).Prepend(node);

    /// <summary>A node and all that follows it without a loop.</summary>
    public HashSet<string> Ahead(string node) =>
        Reach(node, one => From[one].Where(link => !link.IsLoop).Select(link => link.To));

    /// <summary>A node and all that leads to it without a loop.</summary>
    public HashSet<string> Behind(string node) => Reach(node, one => Into[one].Select(link => link.From));

    /// <summary>Whether one of its nodes runs that template as a sub-process.</summary>
    public bool Calls(string template) =>
        Nodes.Values.Any(node => node.Kind == NodeKind.SubProcess && node.Target == template);

    public Variable Variable(string variable) =>
        Variables.GetValueOrDefault(variable) ?? throw Refuse.NotFound($"variable of {Name} called", variable);

    /// <summary>What expressions see, given the state of each variable and node.</summary>
    public Dictionary<string, object?> Values(
        Func<Variable, string> valueOf, Func<Node, (IEnumerable<string> Events, int Passes)> runOf)
    {
        var values = Variables.Values.ToDictionary(one => one.Name, one => (object?)one.Parse(valueOf(one)));
        values["events"] = Nodes.Values.ToDictionary(
            node => node.Name, node => (object?)runOf(node).Events.ToArray<object>());
        values["passes"] = Nodes.Values.ToDictionary(node => node.Name, node => (object?)(long)runOf(node).Passes);
        return values;
    }

    private static HashSet<string> Reach(string start, Func<string, IEnumerable<string>> next)
    {
        var reached = new HashSet<string> { start };
        var pending = new Stack<string>(reached);
        while (pending.TryPop(out var node))
        {
            foreach (var neighbor in next(node))
            {
                if (reached.Add(neighbor))
                {
                    pending.Push(neighbor);
                }
            }
        }

        return reached;
    }
}
