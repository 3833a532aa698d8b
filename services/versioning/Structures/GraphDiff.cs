using Plm.Versioning.V1;

namespace Plm.Versioning.Structures;

internal static class GraphDiff
{
    /// <summary>Walks both graphs from the top, and compares each part that is on both sides once.</summary>
    public static IEnumerable<Difference> Between(Graph left, Graph right)
    {
        var seen = new HashSet<(Node, Node)>();
        var pending = new Queue<(string Parent, Node Left, Node Right)>([("", left.Tops[0], right.Tops[0])]);
        while (pending.TryDequeue(out var next))
        {
            var number = next.Right.Identity!.Number;
            var (before, after) = (LabelOf(next.Left), LabelOf(next.Right));
            if (before != after && next.Left.Identity!.MasterId == next.Right.Identity.MasterId)
            {
                yield return new()
                {
                    Kind = DifferenceKind.Revised,
                    Parent = next.Parent,
                    Number = number,
                    Before = before,
                    After = after,
                };
            }

            // What lies below an unresolved part is unknown, and not absent.
            if (next.Left.IsUnresolved || next.Right.IsUnresolved)
            {
                continue;
            }

            var (leftChildren, rightChildren) = (ChildrenOf(next.Left), ChildrenOf(next.Right));
            foreach (var (was, now) in LinePairs.Match(
                next.Left.Uses.Select(u => u.Line), next.Right.Uses.Select(u => u.Line)))
            {
                var childId = (now ?? was)!.ChildId;
                var (old, current) =
                    (leftChildren.GetValueOrDefault(childId), rightChildren.GetValueOrDefault(childId));
                if (old is { IsRestricted: true } || current is { IsRestricted: true })
                {
                    continue;
                }

                foreach (var difference in LinePairs.Compare(number, (current ?? old)!.Identity!.Number, was, now))
                {
                    yield return difference;
                }

                if (old is not null && current is not null && seen.Add((old, current)))
                {
                    pending.Enqueue((number, old, current));
                }
            }
        }
    }

    private static Dictionary<long, Node> ChildrenOf(Node node) =>
        node.Uses.DistinctBy(use => use.Line.ChildId).ToDictionary(use => use.Line.ChildId, use => use.Child);

    private static string LabelOf(Node node) => node.Version is { } version
        ? $"{version.Revision}.{version.Iteration}{(version.WorkingCopy ? " (working copy)" : "")}"
        : "unresolved";
}
