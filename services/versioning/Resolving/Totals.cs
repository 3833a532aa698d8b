namespace Plm.Versioning.Resolving;

/// <summary>How much of a part is needed.</summary>
internal readonly record struct Need(Node Part, Quantity Quantity, string Unit);

/// <summary>What one of a structure's top needs of its leaves.</summary>
internal static class Totals
{
    /// <summary>By number. A leaf has several only when its lines count in different dimensions.</summary>
    public static IEnumerable<Need> Of(Graph graph) => ByLine(graph)
        .GroupBy(need => need.Part, need => (need.Quantity, need.Unit))
        .OrderBy(amounts => amounts.Key.Number, StringComparer.OrdinalIgnoreCase)
        .SelectMany(
            amounts => amounts.Count() == 1 ? amounts : Units.Sum(amounts),
            (amounts, sum) => new Need(amounts.Key, sum.Quantity, sum.Unit));

    /// <summary>Once for each fitted line that leads to a readable leaf.</summary>
    public static List<Need> ByLine(Graph graph)
    {
        var counts = graph.Tops.ToDictionary(top => top, _ => Quantity.One);
        var needs = new List<Need>();
        foreach (var assembly in graph.Assemblies)
        {
            // It has no count when only lines that are not fitted lead to it.
            if (!counts.TryGetValue(assembly, out var count))
            {
                continue;
            }

            foreach (var (line, child) in assembly.Uses.Where(use => !use.Line.NotFitted))
            {
                var needed = count * line.Quantity;
                if (child.IsAssembly)
                {
                    counts[child] = counts.GetValueOrDefault(child) + needed;
                }
                else if (!child.IsRestricted)
                {
                    needs.Add(new(child, needed, line.Unit));
                }
            }
        }

        return needs;
    }

    /// <summary>What the totals alone do not show.</summary>
    public static IEnumerable<string> Warnings(Graph graph) =>
        [.. Assumptions(graph), .. graph.Variances.WarningsOf(graph.Assemblies)];

    /// <summary>
    /// An assembly's lines are for one of it, and nothing says one what, so its unit cannot be converted.
    /// </summary>
    public static IEnumerable<string> Assumptions(Graph graph) => graph.Edges
        .Where(use => use.Child.IsAssembly && use.Line.Unit != Units.Each)
        .Select(use =>
            $"{use.Child.Number} is used by the {use.Line.Unit}, so its lines were taken to be for 1 {use.Line.Unit}.")
        .Distinct();
}
