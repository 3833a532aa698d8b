using Plm.Versioning.V1;

namespace Plm.Versioning.Structures;

internal static class AttributeSum
{
    /// <summary>Adds up an attribute over the leaves whose types have it as a number.</summary>
    public static SumAttributeResponse Of(Graph graph, string name, HashSet<string> numericTypes)
    {
        // A value from an earlier definition of the attribute may be no number.
        static bool IsNumber(string value) => Quantity.TryParse(value.TrimStart('-').Split(' ')[0]) is not null;
        string? ValueOf(Node node) =>
            node.Version is { } version
                && numericTypes.Contains(version.Type)
            && version.Attributes.TryGetValue(name, out var value) && IsNumber(value) ? value : null;

        var leaves = graph.Tops[0].Uses.Count > 0 ? graph.Leaves() : [(graph.Tops[0], Quantity.One, Units.Each)];
        var valued = leaves.FindAll(leaf => ValueOf(leaf.Node) is not null);
        return new()
        {
            Totals =
            {
                Units.Sum(valued.Select(leaf => Times(ValueOf(leaf.Node)!, leaf.Quantity)))
                    .Select(sum => $"{sum.Quantity} {sum.Unit}".TrimEnd()),
            },
            Lacking =
            {
                leaves.Where(leaf => ValueOf(leaf.Node) is null)
                    .Select(leaf => leaf.Node.Identity!.Number).Distinct().Order(),
            },
            Incomplete = graph.IsIncomplete,
            Warnings =
            {
                graph.Assumptions(),
                valued.Where(leaf => leaf.Unit != Units.Each)
                    .Select(leaf => $"The {name} of {leaf.Node.Identity!.Number} was taken to be for 1 {leaf.Unit}.")
                    .Distinct(),
                graph.Nodes.Where(node => node.Uses.Count > 0 && ValueOf(node) is not null)
                    .Select(node => $"{node.Identity!.Number} is an assembly, so its own {name} was not counted."),
            },
        };
    }

    private static (Quantity, string) Times(string value, Quantity count)
    {
        var parts = value.TrimStart('-').Split(' ', 2);
        var amount = Quantity.Parse(parts[0]) * count;
        return (value.StartsWith('-') ? -amount : amount, parts.ElementAtOrDefault(1) ?? "");
    }
}
