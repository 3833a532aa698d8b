using Plm.Workflow.Templates;

namespace Plm.Workflow.Processes;

/// <summary>Where a process stands: which nodes have started, which still wait, and which links have fired.</summary>
internal sealed record Marking
{
    public HashSet<string> Started { get; init; } = [];

    public HashSet<string> Waiting { get; init; } = [];

    public HashSet<int> FiredLinks { get; init; } = [];

    /// <summary>How often each node has started. A loop does not reset this.</summary>
    public Dictionary<string, int> Passes { get; init; } = [];

    public bool Ended { get; set; }

    public bool Awaits(string node, int pass) => Waiting.Contains(node) && Passes[node] == pass;
}

/// <summary>Moves a marking as far as it goes without people or robots. It does no I/O.</summary>
internal sealed class Run(Template template, Marking marking, int stepLimit)
{
    public const string Done = "done";

    private readonly Queue<(string Node, IReadOnlyList<string> Events)> _finished = [];
    private readonly HashSet<Node> _opened = [];

    /// <summary>The tasks and actions that this run has reached, and that now wait.</summary>
    public IEnumerable<Node> Opened => _opened.Where(node => marking.Waiting.Contains(node.Name));

    /// <summary>Why the process can no longer move, if it cannot.</summary>
    public string Incident { get; private set; } = "";

    public void Start()
    {
        Enter(template.Nodes.Values.Single(node => node.Kind == NodeKind.Start));
        Settle();
    }

    public void Finish(string node, IReadOnlyList<string> events)
    {
        marking.Waiting.Remove(node);
        _finished.Enqueue((node, events));
        Settle();
    }

    private void Settle()
    {
        var last = "";
        for (var steps = 0; !marking.Ended && _finished.TryDequeue(out var step); steps++)
        {
            if (steps > stepLimit)
            {
                Incident = $"It took more than {stepLimit} steps without a wait, which is the limit AutomaticSteps.";
                return;
            }

            last = $"{step.Node} gave {string.Join(" and ", step.Events)}";
            template.Links.FindAll(
                link => link.From == step.Node && (link.On.Length == 0 || step.Events.Contains(link.On)))
                .ForEach(Fire);
        }

        if (marking.Ended)
        {
            marking.Waiting.Clear();
        }
        else if (marking.Waiting.Count == 0)
        {
            Incident = $"It cannot go on: {last}, and nothing follows from that.";
        }
    }

    private void Fire(Link link)
    {
        if (link.IsLoop)
        {
            var loop = template.NodesOn(link);
            marking.Started.ExceptWith(loop);
            marking.Waiting.ExceptWith(loop);
            marking.FiredLinks.RemoveWhere(index => loop.Contains(template.Links[index].From));
        }
        else
        {
            marking.FiredLinks.Add(link.Index);
        }

        var target = template.Nodes[link.To];
        var awaited = template.Links.Where(other => other.To == link.To && !other.IsLoop).Select(other => other.Index);
        if (target.Kind != NodeKind.And || marking.FiredLinks.IsSupersetOf(awaited))
        {
            Enter(target);
        }
    }

    private void Enter(Node node)
    {
        if (!marking.Started.Add(node.Name))
        {
            return;
        }

        marking.Passes[node.Name] = marking.Passes.GetValueOrDefault(node.Name) + 1;
        marking.Ended |= node.Kind == NodeKind.End;
        if (node.Kind is NodeKind.Task or NodeKind.Action)
        {
            marking.Waiting.Add(node.Name);
            _opened.Add(node);
        }
        else
        {
            _finished.Enqueue((node.Name, [Done]));
        }
    }
}
