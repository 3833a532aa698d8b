using Plm.Versioning.V1;

namespace Plm.Versioning.Resolving;

/// <summary>The variances that may hold under one question, for each version that has any stored.</summary>
internal sealed class VarianceMarks(Dictionary<VersionId, List<VarianceMark>> byVersion)
{
    public const string Indicator = "variance";

    public static VarianceMarks None { get; } = new([]);

    public bool Any => byVersion.Count > 0;

    public List<VarianceMark> On(Node part) =>
        part.Version is { } version ? byVersion.GetValueOrDefault(version.Id) ?? [] : [];

    /// <summary>Totals have no row for an assembly, so its variances are said beside them.</summary>
    public IEnumerable<string> WarningsOf(IEnumerable<Node> assemblies) =>
        from assembly in assemblies
        from mark in On(assembly)
        select $"{assembly.Number} has the {mark.Describe()}.";

    /// <summary>A row loses its indicator when none of its variances holds.</summary>
    public BomRow AddTo(BomRow row)
    {
        if (byVersion.TryGetValue(new(row.VersionId), out var marks))
        {
            row.Variances.Add(marks);
            if (marks.Count == 0)
            {
                row.Indicators.Remove(Indicator);
            }
        }

        return row;
    }
}
