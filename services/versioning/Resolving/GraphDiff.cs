namespace Plm.Versioning.Resolving;

/// <summary>Walks two graphs from the top, and compares each part that is on both sides once.</summary>
internal sealed class GraphDiff
{
    private readonly List<Difference> _differences = [];
    private readonly Queue<(Place Above, Node Before, Node After)> _pending = [];
    private readonly HashSet<(Node Before, Node After)> _queued = [];
    private readonly HashSet<Node> _searchedForHoles = [];
    private readonly ReadableNumbers _substitutes;
    private readonly ContentComparer? _compareContents;
    private readonly bool _withIds;

    private GraphDiff(ReadableNumbers substitutes, ContentComparer? compareContents, bool withIds)
    {
        _withIds = withIds;
        _substitutes = substitutes;
        _compareContents = compareContents;
    }

    /// <summary>Compares what two iterations of one part hold beside their lines.</summary>
    public delegate IEnumerable<Difference> ContentComparer(VersionSummary before, VersionSummary after);

    /// <summary>The ids of all that each difference tells of double the work, and only a service needs them.</summary>
    public static List<Difference> Between(
        Graph before, Graph after, ContentComparer? compareContents = null, bool withIds = false)
    {
        var diff = new GraphDiff(after.SubstituteNumbers.With(before.SubstituteNumbers), compareContents, withIds);
        diff._pending.Enqueue((new Place("", []), before.Tops[0], after.Tops[0]));
        while (diff._pending.TryDequeue(out var next))
        {
            diff.CompareParts(next.Above, next.Before, next.After);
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

    private void CompareParts(Place above, Node before, Node after)
    {
        var isSamePart = before.Master!.Id == after.Master!.Id;
        var was = LabelOf(before);
        var now = LabelOf(after);
        var isOtherIteration = before.Version?.IterationId != after.Version?.IterationId;
        var isRevised = isSamePart && (was != now || isOtherIteration);
        if (!isRevised && !before.IsAssembly && !after.IsAssembly)
        {
            return;
        }

        var place = Enter(above, before, after);
        if (isRevised)
        {
            Difference revised = new(DifferenceKind.Revised, above.Number, after.Number, was, now);
            Add(place, revised, after);
        }

        // What lies below an unresolved part is unknown, and not absent.
        if (before.Version is not { } earlier || after.Version is not { } later)
        {
            ReportHolesBelow(place, after);
            return;
        }

        if (isSamePart && isOtherIteration && _compareContents is not null)
        {
            _differences.AddRange(_compareContents(earlier, later).Select(one => one.About(place.Versions)));
        }

        CompareLines(place, before, after);
    }

    private void CompareLines(Place assembly, Node before, Node after)
    {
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
                Difference replacement = new(DifferenceKind.Replaced, assembly.Number, number, replaced, number);
                Add(assembly, replacement, pair);
            }

            foreach (var difference in LinePairs.Compare(assembly.Number, number, pair, _substitutes))
            {
                Add(assembly, difference, pair);
            }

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
    private void ReportHoles(Place parent, Node added)
    {
        if (added.IsRestricted || !_searchedForHoles.Add(added))
        {
            return;
        }

        if (added.IsUnresolved)
        {
            Difference hole = new(DifferenceKind.Revised, parent.Number, added.Number, "", LabelOf(added));
            Add(parent, hole, added);
        }
        else if (added.IsAssembly)
        {
            ReportHolesBelow(Enter(parent, added), added);
        }
    }

    private void ReportHolesBelow(Place place, Node assembly)
    {
        foreach (var use in assembly.Uses)
        {
            ReportHoles(place, use.Child);
        }
    }

    private void Add(Place place, Difference difference, Node part) => _differences.Add(
        _withIds ? difference.About(place.Versions) with { Masters = [part.Master!.Id] } : difference);

    private void Add(Place place, Difference difference, LinePair lines) =>
        _differences.Add(_withIds ? difference.Naming(lines).About(place.Versions) : difference);

    private Place Enter(Place above, params Node[] sides) => new(
        sides[^1].Number,
        _withIds ? [.. above.Versions.Union(sides.Select(side => side.Version?.Id).OfType<VersionId>())] : []);

    /// <summary>A part's number, and the versions on both sides from the top down to it.</summary>
    private sealed record Place(string Number, VersionId[] Versions);
}
