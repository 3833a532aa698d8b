namespace Plm.Versioning.Resolving;

/// <summary>A numeric attribute, added up over the leaves of a structure.</summary>
/// <param name="Sums">Decimals with their units. There are several only if the values differ in dimension.</param>
/// <param name="Lacking">The numbers of the leaves that have no value, and so count for nothing.</param>
/// <param name="Warnings">What the sum had to assume.</param>
internal sealed record AttributeSum(List<string> Sums, List<string> Lacking, List<string> Warnings)
{
    /// <param name="graph">The structure.</param>
    /// <param name="name">The attribute.</param>
    /// <param name="attributes">Of the picked iterations whose types have the attribute as a number.</param>
    public static AttributeSum Of(Graph graph, string name, Dictionary<IterationId, AttributeSet> attributes)
    {
        var values = new Dictionary<Node, (Quantity Amount, string Unit)>();
        foreach (var node in graph.Nodes)
        {
            if (node.Version is { } version
                && attributes.TryGetValue(version.IterationId, out var own)
                && Parse(own.ToDictionary().GetValueOrDefault(name, "")) is { } value)
            {
                values[node] = value;
            }
        }

        var top = graph.Tops[0];
        var leaves = top.IsAssembly ? Totals.ByLine(graph) : [new(top, Quantity.One, Units.Each)];
        var valued = leaves.FindAll(leaf => values.ContainsKey(leaf.Part));
        var sums = Units.Sum(valued.Select(leaf => (values[leaf.Part].Amount * leaf.Quantity, values[leaf.Part].Unit)));
        var lacking = leaves.Where(leaf => !values.ContainsKey(leaf.Part)).Select(leaf => leaf.Part.Number);
        var measured = valued.Where(leaf => leaf.Unit != Units.Each)
            .Select(leaf => $"The {name} of {leaf.Part.Number} was taken to be for 1 {leaf.Unit}.");
        var passedOver = graph.Nodes.Where(node => node.IsAssembly && values.ContainsKey(node))
            .Select(node => $"{node.Number} is an assembly, so its own {name} was not counted.");
        return new(
            [.. sums.Select(sum => $"{sum.Quantity} {sum.Unit}".TrimEnd())],
            [.. lacking.Distinct().Order()],
            [.. new Assumptions(graph).Warnings, .. Totals.Assumptions(graph), .. measured.Distinct(), .. passedOver]);
    }

    /// <summary>A value from an earlier definition of the attribute may be no number.</summary>
    private static (Quantity Amount, string Unit)? Parse(string value)
    {
        var words = value.TrimStart('-').Split(' ', 2);
        if (Quantity.TryParse(words[0]) is not { } size)
        {
            return null;
        }

        return (value.StartsWith('-') ? -size : size, words.ElementAtOrDefault(1) ?? "");
    }
}
