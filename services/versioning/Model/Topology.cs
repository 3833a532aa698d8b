namespace Plm.Versioning.Model;

/// <summary>
/// The nodes below some tops with every parent before its children, or else a path that returns to its start.
/// </summary>
internal sealed class Topology<T>
    where T : notnull
{
    private readonly Dictionary<T, int> _heights = [];

    public Topology(IEnumerable<T> tops, Func<T, IEnumerable<T>> childrenOf)
    {
        foreach (var top in tops)
        {
            if (Cycle.Count == 0 && !_heights.ContainsKey(top))
            {
                Visit(top, childrenOf);
            }
        }

        ParentsFirst.Reverse();
    }

    public List<T> ParentsFirst { get; } = [];

    public List<T> Cycle { get; private set; } = [];

    /// <summary>The number of levels below the tops.</summary>
    public int Depth => _heights.Values.DefaultIfEmpty().Max();

    /// <summary>The number of levels below a node.</summary>
    public int HeightOf(T node) => _heights.GetValueOrDefault(node);

    // With a stack of its own, since a file may nest deeper than the thread's.
    private void Visit(T top, Func<T, IEnumerable<T>> childrenOf)
    {
        var path = new Stack<(T Node, IEnumerator<T> Children)>([(top, childrenOf(top).GetEnumerator())]);
        var onPath = new HashSet<T> { top };
        while (path.TryPeek(out var step))
        {
            if (!step.Children.MoveNext())
            {
                _heights[step.Node] = childrenOf(step.Node).Select(child => _heights[child] + 1).DefaultIfEmpty().Max();
                ParentsFirst.Add(step.Node);
                onPath.Remove(path.Pop().Node);
                continue;
            }

            var next = step.Children.Current;
            if (onPath.Contains(next))
            {
                Cycle = [.. path.Select(s => s.Node).Reverse().SkipWhile(node => !node.Equals(next)), next];
                return;
            }

            if (!_heights.ContainsKey(next))
            {
                onPath.Add(next);
                path.Push((next, childrenOf(next).GetEnumerator()));
            }
        }
    }
}
