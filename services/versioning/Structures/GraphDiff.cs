using Plm.Versioning.V1;

namespace Plm.Versioning.Structures;

/// <summary>Walks two graphs from the top, and compares each part that is on both sides once.</summary>
internal sealed class GraphDiff
{
    private readonly List<Difference> _differences = [];
    private readonly HashSet<(Node, Node)> _seen = [];
    private readonly HashSet<Node> _searched = [];
    private readonly Queue<(string Parent, Node Left, Node Right)> _pending = [];
    private readonly Dictionary<long, string> _substitutes;

    private GraphDiff(Graph left, Graph right)
    {
        _substitutes = right.SubstituteNumbers.UnionBy(left.SubstituteNumbers, one => one.Key).ToDictionary();
        _pending.Enqueue(("", left.Tops[0], right.Tops[0]));
        while (_pending.TryDequeue(out var next))
        {
            CompareParts(next.Parent, next.Left, next.Right);
        }
    }

    public static List<Difference> Between(Graph left, Graph right) => new GraphDiff(left, right)._differences;

    private static Dictionary<long, Node> ChildrenOf(Node node) =>
        node.Uses.DistinctBy(use => use.Line.ChildId).ToDictionary(use => use.Line.ChildId, use => use.Child);

    private static string LabelOf(Node node) => node.Version is { } version
        ? $"{version.IterationLabel}{(version.WorkingCopy ? " (working copy)" : "")}"
            + (version.Sandbox.Length > 0 ? $" in {version.Sandbox}" : "")
        : "unresolved";

    /// <summary>Joins each added line to a removed one in its place, where null is no place.</summary>
    private static List<(BomLine? Left, BomLine? Right)> WithReplacements(
        List<(BomLine? Left, BomLine? Right)> pairs, Func<BomLine, object?> placeOf)
    {
        var removed = pairs.Where(pair => pair.Right is null && placeOf(pair.Left!) is not null)
            .DistinctBy(pair => placeOf(pair.Left!)).ToDictionary(pair => placeOf(pair.Left!)!, pair => pair.Left!);
        (BomLine? Left, BomLine? Right) Join((BomLine? Left, BomLine? Right) pair) =>
            pair.Left is null && placeOf(pair.Right!) is { } place && removed.Remove(place, out var old)
                ? (old, pair.Right)
                : pair;

        return removed.Count == 0 ? pairs : [.. pairs.Select(Join).DistinctBy(pair => pair.Left ?? pair.Right)];
    }

    private void CompareParts(string parent, Node left, Node right)
    {
        var number = right.Identity!.Number;
        if ((LabelOf(left), LabelOf(right)) is var (from, to) && from != to
            && left.Identity!.MasterId == right.Identity.MasterId)
        {
            Add(DifferenceKind.Revised, parent, number, from, to);
        }

        // What lies below an unresolved part is unknown, and not absent.
        if (left.IsUnresolved || right.IsUnresolved || left.Uses.Count + right.Uses.Count == 0)
        {
            return;
        }

        var (before, after) = (ChildrenOf(left), ChildrenOf(right));
        var hidden = before.Concat(after)
            .Where(child => child.Value.IsRestricted).Select(child => child.Key).ToHashSet();
        IEnumerable<BomLine> Visible(Node node) =>
            node.Uses.Select(use => use.Line).Where(line => !hidden.Contains(line.ChildId));

        var pairs = WithReplacements(LinePairs.Match(Visible(left), Visible(right)), line => line.Id);
        foreach (var (was, now) in WithReplacements(pairs, line => line.FindNumber is "" ? null : line.FindNumber))
        {
            var childId = (now ?? was)!.ChildId;
            var (old, current) = (before.GetValueOrDefault(childId), after.GetValueOrDefault(childId));
            var child = (current ?? old)!.Identity!.Number;
            if (was is not null && was.ChildId != childId)
            {
                Add(DifferenceKind.Replaced, number, child, before[was.ChildId].Identity!.Number, child);
            }

            _differences.AddRange(LinePairs.Compare(number, child, was, now, _substitutes));
            if (old is not null && current is not null && _seen.Add((old, current)))
            {
                _pending.Enqueue((number, old, current));
            }
            else if (old is null && current is not null)
            {
                ReportHoles(number, current);
            }
        }
    }

    /// <summary>
    /// An added part is one difference, whatever it holds, but for the lines in it that resolve to nothing.
    /// </summary>
    private void ReportHoles(string parent, Node added)
    {
        if (added.IsRestricted || !_searched.Add(added))
        {
            return;
        }

        if (added.IsUnresolved)
        {
            Add(DifferenceKind.Revised, parent, added.Identity!.Number, "", LabelOf(added));
        }

        foreach (var use in added.Uses)
        {
            ReportHoles(added.Identity!.Number, use.Child);
        }
    }

    private void Add(DifferenceKind kind, string parent, string number, string before, string after) =>
        _differences.Add(new() { Kind = kind, Parent = parent, Number = number, Before = before, After = after });
}
