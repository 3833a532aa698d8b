namespace Plm.Versioning.Resolving;

/// <summary>The picks of an answer that could change with something that its question did not say.</summary>
internal sealed class Assumptions
{
    private const int MostNamed = 5;

    private readonly List<Node> _assumed;
    private readonly Dictionary<Node, string[]> _inherited = [];

    /// <summary>A quantity or a difference rests on every pick above it too.</summary>
    public Assumptions(params Graph[] graphs)
    {
        var nodes = graphs.SelectMany(graph => graph.Tops.Concat(graph.Edges.Select(use => use.Child)));
        _assumed = [.. nodes.Where(node => node.IsAssumed).Distinct()];
        if (_assumed.Count == 0)
        {
            return;
        }

        _assumed.ForEach(node => _inherited[node] = [.. node.DependsOn]);
        foreach (var assembly in graphs.SelectMany(graph => graph.Assemblies))
        {
            if (_inherited.TryGetValue(assembly, out var above))
            {
                foreach (var child in assembly.Uses.Select(use => use.Child).Where(child => !child.IsRestricted))
                {
                    _inherited[child] = [.. RestingOn(child).Union(above)];
                }
            }
        }
    }

    public bool Any => _assumed.Count > 0;

    public List<string> Warnings => WarningsOf(_assumed);

    /// <summary>As in "the serial of BM-1000", without naming an end item that the caller may not read.</summary>
    public static string InWords(RangeScope unsaid, ReadableNumbers endItems)
    {
        var what = unsaid.Kind switch
        {
            UnitKind.Date => "the build date",
            UnitKind.Serial => "the serial",
            UnitKind.Lot => "the lot",
            UnitKind.Msn => "the MSN",
            _ => "the block",
        };
        return unsaid.EndItem is null ? what : $"{what} of {endItems.Find(unsaid.EndItem) ?? "a restricted end item"}";
    }

    /// <summary>One for each thing that some picks depend on.</summary>
    public static List<string> WarningsOf(IEnumerable<Node> nodes) =>
    [
        .. from node in nodes
           from unsaid in node.DependsOn
           group node.Number by unsaid into numbers
           orderby numbers.Key
           select Warning(numbers.Key, [.. numbers.Distinct().Order(StringComparer.OrdinalIgnoreCase)]),
    ];

    /// <summary>What the picks of a part, and of the assemblies above it, depend on.</summary>
    public string[] RestingOn(Node node) => _inherited.GetValueOrDefault(node, []);

    /// <summary>The same by the part's number, over all the graphs.</summary>
    public ILookup<string, string> ByNumber() =>
        _inherited.SelectMany(one => one.Value, (one, unsaid) => (one.Key.Number, Unsaid: unsaid))
            .ToLookup(one => one.Number, one => one.Unsaid);

    private static string Warning(string unsaid, List<string> numbers)
    {
        if (numbers is [var only])
        {
            return $"The revision of {only} is assumed: it depends on {unsaid}, which the question does not give.";
        }

        var named = numbers.Count > MostNamed
            ? $"{string.Join(", ", numbers.Take(MostNamed))} and {numbers.Count - MostNamed} more"
            : $"{string.Join(", ", numbers.SkipLast(1))} and {numbers[^1]}";
        return $"The revisions of {named} are assumed: they depend on {unsaid}, which the question does not give.";
    }
}
