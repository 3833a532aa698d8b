namespace Plm.Versioning.Resolving;

/// <summary>Walks two graphs from the top, and compares each part that is on both sides once.</summary>
internal sealed class GraphDiff
{
    private readonly List<Difference> _differences = [];
    private readonly Queue<(string Parent, Node Before, Node After)> _pending = [];
    private readonly HashSet<(Node Before, Node After)> _queued = [];
    private readonly HashSet<Node> _searchedForHoles = [];
    private readonly ReadableNumbers _substitutes;

    private GraphDiff(ReadableNumbers substitutes) => _substitutes = substitutes;

    public static List<Difference> Between(Graph before, Graph after)
    {
        var diff = new GraphDiff(after.SubstituteNumbers.With(before.SubstituteNumbers));
        diff._pending.Enqueue(("", before.Tops[0], after.Tops[0]));
        while (diff._pending.TryDequeue(out var next))
        {
            diff.CompareParts(next.Parent, next.Before, next.After);
        }

        return diff._differences;
    }

    private static Dictionary<MasterId, Node> ChildrenOf(Node node) =>
        node.Uses.DistinctBy(use => use.Line.ChildId).ToDictionary(use => use.Line.ChildId, use => use.Child);

    private static string LabelOf(Node node)
    {
        if (node.Version is not { } version)
        {
            return "unresolved";
        }

        var working = version.IsWorkingCopy ? " (working copy)" : "";
        var sandbox = version.IsInSandbox ? $" in {version.Sandbox}" : "";
        return version.IterationLabel + working + sandbox;
    }

    /// <summary>Leaves out the children that are restricted on either side.</summary>
    private static List<LinePair> PairLines(Node before, Node after)
    {
        var hidden = before.Uses.Concat(after.Uses)
            .Where(use => use.Child.IsRestricted)
            .Select(use => use.Line.ChildId)
            .ToHashSet();
        IEnumerable<Line> Visible(Node node) =>
            node.Uses.Select(use => use.Line).Where(line => !hidden.Contains(line.ChildId));

        var pairs = LinePairs.Match(Visible(before), Visible(after));
        pairs = LinePairs.JoinReplacements(pairs, line => line.Id);
        return LinePairs.JoinReplacements(pairs, line => line.FindNumber.Length > 0 ? line.FindNumber : null);
    }

    private void CompareParts(string parent, Node before, Node after)
    {
        var was = LabelOf(before);
        var now = LabelOf(after);
        if (was != now && before.Master!.Id == after.Master!.Id)
        {
            _differences.Add(new(DifferenceKind.Revised, parent, after.Number, was, now));
        }

        // What lies below an unresolved part is unknown, and not absent.
        if (!before.IsUnresolved && !after.IsUnresolved && (before.IsAssembly || after.IsAssembly))
        {
            CompareLines(before, after);
        }
    }

    private void CompareLines(Node before, Node after)
    {
        var assembly = after.Number;
        var oldChildren = ChildrenOf(before);
        var newChildren = ChildrenOf(after);
        foreach (var pair in PairLines(before, after))
        {
            var oldChild = oldChildren.GetValueOrDefault(pair.ChildId);
            var newChild = newChildren.GetValueOrDefault(pair.ChildId);
            var number = (newChild ?? oldChild)!.Number;
            if (pair.Before is { } line && line.ChildId != pair.ChildId)
            {
                var replaced = oldChildren[line.ChildId].Number;
                _differences.Add(new(DifferenceKind.Replaced, assembly, number, replaced, number));
            }

            _differences.AddRange(LinePairs.Compare(assembly, number, pair, _substitutes));
            if (oldChild is null)
            {
                ReportHoles(assembly, newChild!);
            }
            else if (newChild is not null && _queued.Add((oldChild, newChild)))
            {
                _pending.Enqueue((assembly, oldChild, newChild));
            }
        }
    }

    /// <summary>
    /// An added part is one difference, whatever it holds, but for the lines in it that resolve to nothing.
    /// </summary>
    private void ReportHoles(string parent, Node added)
    {
        if (added.IsRestricted || !_searchedForHoles.Add(added))
        {
            return;
        }

        if (added.IsUnresolved)
        {
            _differences.Add(new(DifferenceKind.Revised, parent, added.Number, "", LabelOf(added)));
        }

        foreach (var use in added.Uses)
        {
            ReportHoles(added.Number, use.Child);
        }
    }
}
