using Plm.Versioning.Objects;
using Plm.Versioning.V1;

namespace Plm.Versioning.Structures;

/// <summary>One part under one configuration, however often it is used.</summary>
internal sealed class Node(ObjectVersion? identity, Pick pick)
{
    /// <summary>Any version of the part, for its number and name. Null when the caller may not read it.</summary>
    public ObjectVersion? Identity { get; } = identity;

    public ObjectVersion? Version { get; } = pick.Version;

    public string Reason { get; } = pick.Reason;

    public IReadOnlyList<(BomLine Line, Node Child)> Uses { get; set; } = [];

    public bool IsRestricted => Identity is null;

    public bool IsUnresolved => Identity is not null && Version is null;

    public static Node Restricted() => new(null, new Pick(null, "you may not read it"));
}

/// <summary>A resolved structure in which shared sub-assemblies stay shared.</summary>
internal sealed class Graph
{
    private readonly List<Node> _assemblies;

    public Graph(List<Node> tops, Limits limits)
    {
        // Most parts are leaves, and only assemblies can be on a cycle or need an order.
        var topology = new Topology<Node>(
            tops, node => node.Uses.Select(use => use.Child).Where(child => child.Uses.Count > 0));
        if (topology.Cycle.Count > 0)
        {
            var path = string.Join(" > ", topology.Cycle.Select(node => node.Version!.Label));
            throw new RefusalException(ErrorReason.Cycle, $"Under this configuration a part contains itself: {path}.");
        }

        (Tops, Depth) = (tops, topology.Depth + (tops.Exists(top => top.Uses.Count > 0) ? 1 : 0));
        _assemblies = Depth <= limits.Levels
            ? topology.ParentsFirst
            : throw Refuse.Limit(nameof(limits.Levels), limits.Levels);
    }

    public IReadOnlyList<Node> Tops { get; }

    public int Depth { get; }

    /// <summary>Every parent before its children.</summary>
    public IReadOnlyList<Node> Nodes =>
        field ??= [.. _assemblies.Union(_assemblies.SelectMany(node => node.Uses, (_, use) => use.Child))];

    /// <summary>The numbers of the substitutes that the caller may read.</summary>
    public Dictionary<long, string> SubstituteNumbers { get; init; } = [];

    public bool IsIncomplete =>
        Tops.Any(top => top.Version is null)
            || _assemblies.Exists(node => node.Uses.Any(use => use.Child.Version is null));

    /// <summary>
    /// The rows that <see cref="Rows"/> would give. A double, since sharing makes it grow exponentially.
    /// </summary>
    public double CountRows()
    {
        var rows = new Dictionary<Node, double>();
        foreach (var node in Enumerable.Reverse(_assemblies))
        {
            rows[node] = 1 + node.Uses.Sum(use => use.Child.Uses.Count == 0 ? 1 : rows[use.Child]);
        }

        return Tops.Sum(top => rows[top]);
    }

    public IEnumerable<BomRow> Rows(bool explain)
    {
        var pending = new Stack<(int Level, BomLine? Line, Node Node)>(Tops.Select(top => (0, (BomLine?)null, top)));
        while (pending.TryPop(out var next))
        {
            var row = RowOf(next.Line, next.Node);
            (row.Level, row.Reason) = (next.Level, explain || row.Unresolved ? next.Node.Reason : "");
            yield return row;
            for (var index = next.Node.Uses.Count - 1; index >= 0; index--)
            {
                pending.Push((next.Level + 1, next.Node.Uses[index].Line, next.Node.Uses[index].Child));
            }
        }
    }

    /// <summary>How much of each readable leaf one top needs, once for each fitted line that leads to it.</summary>
    public List<(Node Node, Quantity Quantity, string Unit)> Leaves()
    {
        var counts = Tops.ToDictionary(top => top, _ => Quantity.One);
        var leaves = new List<(Node Node, Quantity Quantity, string Unit)>();
        foreach (var node in _assemblies.Where(counts.ContainsKey))
        {
            foreach (var (line, child) in node.Uses.Where(use => !use.Line.NotFitted))
            {
                var needed = counts[node] * line.Quantity;
                if (child.Uses.Count > 0)
                {
                    counts[child] = counts.GetValueOrDefault(child) + needed;
                }
                else if (!child.IsRestricted)
                {
                    leaves.Add((child, needed, line.Unit));
                }
            }
        }

        return leaves;
    }

    public IEnumerable<Total> Totals()
    {
        return Leaves().GroupBy(leaf => leaf.Node, leaf => (leaf.Quantity, leaf.Unit))
            .OrderBy(leaf => leaf.Key.Identity!.Number, StringComparer.OrdinalIgnoreCase)
            .SelectMany(leaf => leaf.Count() == 1 ? leaf : Units.Sum(leaf), (leaf, sum) => new Total
            {
                Number = leaf.Key.Identity!.Number,
                Name = leaf.Key.Identity.Name,
                Revision = leaf.Key.Version?.Revision ?? "",
                Iteration = leaf.Key.Version?.Iteration ?? 0,
                State = leaf.Key.Version?.State ?? "",
                Quantity = $"{sum.Quantity}",
                Unit = sum.Unit,
                Unresolved = leaf.Key.IsUnresolved,
            });
    }

    /// <summary>
    /// An assembly's lines are for one of it, and nothing says one what, so its unit cannot be converted.
    /// </summary>
    public IEnumerable<string> Assumptions() => _assemblies.SelectMany(node => node.Uses)
        .Where(use => use.Child.Uses.Count > 0 && use.Line.Unit != Units.Each)
        .Select(use => $"{use.Child.Identity!.Number} is used by the {use.Line.Unit}, so its lines were "
            + $"taken to be for 1 {use.Line.Unit}.")
        .Distinct();

    private BomRow RowOf(BomLine? line, Node node)
    {
        var row = new BomRow
        {
            LineId = line?.Id ?? 0,
            Quantity = (line?.Quantity ?? Quantity.One).ToString(),
            Unit = line?.Unit ?? Units.Each,
            NotFitted = line?.NotFitted ?? false,
            Restricted = node.IsRestricted,
            Unresolved = node.IsUnresolved,
        };
        if (node.Identity is { } identity)
        {
            (row.Number, row.Name) = (identity.Number, identity.Name);
            (row.FindNumber, row.Designators) = (line?.FindNumber ?? "", line?.Designators ?? "");
            if (line is not null
                && (
                    line.Designators.Length + line.Substitutes.Text.Length > 0
                        || line.Attributes != AttributeSet.None))
            {
                row.DesignatorList.Add(DesignatorList.Sorted(row.Designators));
                row.Substitutes.Add(line.Substitutes.Numbers(SubstituteNumbers));
                row.Attributes.Add(line.Attributes.ToDictionary());
            }
        }

        if (node.Version is { } version)
        {
            (row.VersionId, row.Revision, row.Iteration) = (version.Id, version.Revision, version.Iteration);
            (row.State, row.WorkingCopy) = (version.State, version.WorkingCopy);
            row.Indicators.Add(version.Indicators);
            (row.View, row.OutOfDate, row.InSandbox) = (version.View, version.OutOfDate, version.Sandbox.Length > 0);
        }

        return row;
    }
}
