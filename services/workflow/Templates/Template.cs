using Plm.Platform.Text;

namespace Plm.Workflow.Templates;

internal enum NodeKind
{
    Start,
    End,
    Task,
    Action,
    And,
    Or,
}

/// <summary>A step of a template. Role, instructions and votes are a task's; a decisive vote ends it at once.</summary>
internal sealed record Node(
    string Name,
    NodeKind Kind,
    string Role,
    string Instructions,
    List<string> Votes,
    List<string> Decisive,
    string Action)
{
    /// <summary>
    /// The events that a task's votes yield, or none while it must wait. An open item's vote is empty.
    /// </summary>
    public List<string> Tally(IReadOnlyCollection<string> votes) =>
        votes.FirstOrDefault(Decisive.Contains) is { } decisive
        ? [decisive]
        : votes.Contains("") ? [] : [.. votes.Distinct()];
}

/// <summary>Leads from one node to another on an event, or on any when it names none.</summary>
internal sealed record Link(int Index, string From, string On, string To, bool IsLoop);

internal sealed record Template(string Name, int Version, Dictionary<string, Node> Nodes, List<Link> Links)
{
    public static Template Read(YamlFile file)
    {
        var root = file.Root.WithKeys("name", "version", "nodes", "links");
        var nodes = new Dictionary<string, Node>();
        foreach (var item in root["nodes"].Items().Where(item => !nodes.TryAdd(item["name"].Text(), ReadNode(item))))
        {
            item.Fault("another node has this name.");
        }

        if (nodes.Values.Count(node => node.Kind == NodeKind.Start) != 1)
        {
            root["nodes"].Fault("there must be exactly one start.");
        }

        var links = root["links"].Items().Select((item, index) => ReadLink(item, index, nodes)).ToList();
        var template = new Template(root["name"].Text(), root["version"].Number(), nodes, links);
        file.ThrowIfFaulty();
        return template;
    }

    /// <summary>The nodes that lie between a loop link's target and its source.</summary>
    public HashSet<string> NodesOn(Link loop)
    {
        var ahead = Reachable(loop.To, link => link.From, link => link.To);
        ahead.IntersectWith(Reachable(loop.From, link => link.To, link => link.From));
        return ahead;
    }

    private static Node ReadNode(YamlValue item)
    {
        item.WithKeys("name", "kind", "role", "instructions", "votes", "decisive", "action");
        if (!Enum.TryParse<NodeKind>(item["kind"].Text(), ignoreCase: true, out var kind))
        {
            item["kind"].Fault($"the kind must be one of {string.Join(", ", Enum.GetNames<NodeKind>())}.");
        }

        return new Node(
            item["name"].Text(),
            kind,
            item["role"].Text(),
            item["instructions"].Text(),
            [.. item["votes"].Texts().DefaultIfEmpty(Processes.Run.Done)],
            item["decisive"].Texts(),
            item["action"].Text());
    }

    private static Link ReadLink(YamlValue item, int index, Dictionary<string, Node> nodes)
    {
        item.WithKeys("from", "on", "to", "loop");
        foreach (var end in new[] { item["from"], item["to"] }.Where(end => !nodes.ContainsKey(end.Text())))
        {
            end.Fault($"there is no node {Refuse.Quote(end.Text())}.");
        }

        return new Link(index, item["from"].Text(), item["on"].Text(), item["to"].Text(), item["loop"].Flag());
    }

    private HashSet<string> Reachable(string start, Func<Link, string> near, Func<Link, string> far)
    {
        var steps = Links.Where(link => !link.IsLoop).ToLookup(near, far);
        var reached = new HashSet<string> { start };
        var pending = new Stack<string>(reached);
        while (pending.TryPop(out var node))
        {
            steps[node].Where(reached.Add).ToList().ForEach(pending.Push);
        }

        return reached;
    }
}
