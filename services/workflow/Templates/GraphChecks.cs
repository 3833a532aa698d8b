using Choices = System.Collections.Generic.Dictionary<string, System.Collections.Generic.HashSet<string>>;

namespace Plm.Workflow.Templates;

/// <summary>Finds what is wrong with the shape of a template that reads well.</summary>
internal sealed class GraphChecks(Template template, TemplateReader sources, Func<Node, List<string>> eventsOf)
{
    /// <summary>For each node, the events that earlier nodes must have given if it is to be reached.</summary>
    private readonly Dictionary<string, Choices> _needs = [];

    public void Run()
    {
        template.Links.ForEach(CheckLink);
        var reached = template.Nodes.Values.Where(node => node.Kind == NodeKind.Start)
            .SelectMany(node => template.Ahead(node.Name)).ToHashSet();
        foreach (var node in template.Inside(Node.Root))
        {
            var fault = reached.Contains(node.Name) ? ExitFault(node) : $"nothing leads from the start to {node.Name}.";
            if (fault is not null)
            {
                sources.NodeSources[node.Name].Fault(fault);
            }
        }

        CheckJoins();
    }

    private void CheckLink(Link link)
    {
        var source = sources.LinkSources[link.Index];
        var from = template.Nodes[link.From];
        foreach (var name in source["on"].Items())
        {
            name.Known($"event of {from.Name} called", eventsOf(from));
        }

        if (from.Kind is NodeKind.End or NodeKind.Ground || template.Nodes[link.To].Kind == NodeKind.Start)
        {
            source.Fault("no link leaves an end or a ground, and none enters a start.");
        }
        else if (link.IsLoop && !template.Ahead(link.To).Contains(link.From))
        {
            source.Fault($"this is no loop: {link.To} does not lead to {link.From}.");
        }
        else if (template.From[link.From]
            .Any(other => other.Index < link.Index && other.To == link.To && other.On.SequenceEqual(link.On)))
        {
            source.Fault("this link is given twice.");
        }
    }

    private string? ExitFault(Node node)
    {
        if (node.Kind is NodeKind.End or NodeKind.Ground)
        {
            return null;
        }

        var events = eventsOf(node);
        if (events.Find(name => !template.LeadsOn(node, name)) is { } lost)
        {
            return $"nothing follows when {node.Name} gives {lost}. Link it to a ground if that ends the branch.";
        }

        var endsWhenOverdue = node.Deadline?.Consequence is Overdue.Skip or Overdue.Complete;
        return endsWhenOverdue && node.Default.Length == 0 && events.Count != 1
            ? $"{node.Name} needs a default, to give when it is overdue."
            : null;
    }

    /// <summary>Visits each node after all that lead to it. Those that are left lie on a cycle, or after one.</summary>
    private void CheckJoins()
    {
        var waiting = template.Nodes.Keys.ToDictionary(name => name, name => template.Into[name].Count());
        var ready = new Queue<string>(waiting.Keys.Where(name => waiting[name] == 0));
        while (ready.TryDequeue(out var name))
        {
            _needs[name] = NeedsOf(template.Nodes[name]);
            foreach (var link in template.From[name].Where(link => !link.IsLoop))
            {
                waiting[link.To]--;
                if (waiting[link.To] == 0)
                {
                    ready.Enqueue(link.To);
                }
            }
        }

        var back = template.Links.FindLast(
            link => !link.IsLoop && waiting[link.From] > 0 && template.Ahead(link.To).Contains(link.From));
        if (back is not null)
        {
            sources.LinkSources[back.Index]
                .Fault("this link closes a cycle. Mark the one that leads back with loop: true.");
        }
    }

    private Choices NeedsOf(Node node)
    {
        var ways = template.Into[node.Name].Select(NeedsOf).ToList();
        var choosers = ways.SelectMany(way => way).GroupBy(need => need.Key, need => need.Value).ToList();
        var needs = node.Kind == NodeKind.And
            ? choosers.ToDictionary(all => all.Key, all => all.Aggregate((left, right) => [.. left.Intersect(right)]))
            : choosers.Where(all => all.Count() == ways.Count)
                .ToDictionary(all => all.Key, all => all.SelectMany(events => events).ToHashSet());
        if (needs.FirstOrDefault(need => need.Value.Count == 0).Key is { } chooser)
        {
            sources.NodeSources[node.Name]
                .Fault($"{node.Name} can never fire: its links need different events of {chooser}, which gives one.");
            return [];
        }

        if (node.Kind == NodeKind.Threshold && MostAtOnce(ways) is var most && most < node.Count)
        {
            sources.NodeSources[node.Name]
                .Fault($"{node.Name} can never fire: it needs {node.Count} links, and at most {most} can reach it.");
        }

        return needs;
    }

    private Choices NeedsOf(Link link)
    {
        var needs = new Choices(_needs[link.From]);
        var task = template.Nodes[link.From].Task;
        var givesOneEvent = task is null
            || (!task.TakesSeveralVotes && task is { Required: 1 } or { Tally.IsExclusive: true });
        if (link.On.Count > 0 && givesOneEvent)
        {
            needs[link.From] = [.. link.On];
        }

        return needs;
    }

    /// <summary>An upper bound: of ways that all exclude each other, one at most is taken.</summary>
    private static int MostAtOnce(List<Choices> ways)
    {
        static bool Exclude(Choices left, Choices right) =>
            left.Any(need => right.TryGetValue(need.Key, out var other) && !other.Overlaps(need.Value));

        var groups = new List<List<Choices>>();
        foreach (var way in ways)
        {
            if (groups.Find(group => group.TrueForAll(other => Exclude(way, other))) is { } rivals)
            {
                rivals.Add(way);
            }
            else
            {
                groups.Add([way]);
            }
        }

        return groups.Count;
    }
}
