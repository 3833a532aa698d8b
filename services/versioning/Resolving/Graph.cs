namespace Plm.Versioning.Resolving;

/// <summary>One row of an indented BOM. A top has no line.</summary>
internal readonly record struct Occurrence(int Level, Line? Line, Node Node);

/// <summary>A resolved structure in which shared sub-assemblies stay shared.</summary>
internal sealed class Graph
{
    public Graph(List<Node> tops, int mostLevels)
    {
        // Most parts are leaves, and only assemblies can be on a cycle or need an order.
        var topology = new Topology<Node>(
            tops, node => node.Uses.Select(use => use.Child).Where(child => child.IsAssembly));
        if (topology.Cycle.Count > 0)
        {
            var path = string.Join(" > ", topology.Cycle.Select(node => node.Version!.Label));
            throw new RefusalException(ErrorReason.Cycle, $"Under this configuration a part contains itself: {path}.");
        }

        Tops = tops;
        Assemblies = topology.ParentsFirst;
        Depth = topology.Depth + (tops.Exists(top => top.IsAssembly) ? 1 : 0);
        if (Depth > mostLevels)
        {
            throw Refuse.Limit(nameof(Limits.Levels), mostLevels);
        }
    }

    public IReadOnlyList<Node> Tops { get; }

    /// <summary>The tops and all parts that have lines, every parent before its children.</summary>
    public IReadOnlyList<Node> Assemblies { get; }

    public int Depth { get; }

    /// <summary>Every parent before its children.</summary>
    public IReadOnlyList<Node> Nodes => field ??= [.. Assemblies.Union(Edges.Select(use => use.Child))];

    public IEnumerable<Edge> Edges => Assemblies.SelectMany(node => node.Uses);

    public ReadableNumbers SubstituteNumbers { get; init; } = ReadableNumbers.None;

    public VarianceMarks Variances { get; set; } = VarianceMarks.None;

    public bool IsIncomplete => Tops.Any(top => top.Version is null) || Edges.Any(use => use.Child.Version is null);

    public bool HasRestrictedParts => Nodes.Any(node => node.IsRestricted);

    /// <summary>
    /// How many <see cref="Occurrences"/> there are. A double, since sharing makes it grow exponentially.
    /// </summary>
    public double CountOccurrences()
    {
        var counts = new Dictionary<Node, double>();
        foreach (var node in Assemblies.Reverse())
        {
            counts[node] = 1 + node.Uses.Sum(use => use.Child.IsAssembly ? counts[use.Child] : 1);
        }

        return Tops.Sum(top => counts[top]);
    }

    /// <summary>Depth first.</summary>
    public IEnumerable<Occurrence> Occurrences()
    {
        var pending = new Stack<Occurrence>(Tops.Select(top => new Occurrence(0, null, top)));
        while (pending.TryPop(out var next))
        {
            yield return next;
            for (var index = next.Node.Uses.Count - 1; index >= 0; index--)
            {
                var (line, child) = next.Node.Uses[index];
                pending.Push(new(next.Level + 1, line, child));
            }
        }
    }
}
