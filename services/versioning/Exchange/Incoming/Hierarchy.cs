namespace Plm.Versioning.Exchange.Incoming;

/// <summary>How a file's parts nest. Only parts that form no cycle, and nest within the limit, have one.</summary>
internal sealed record Hierarchy
{
    private Hierarchy(IReadOnlyList<IncomingPart> tops, int depth)
    {
        Tops = tops;
        Depth = depth;
    }

    /// <summary>The parts that no line names.</summary>
    public IReadOnlyList<IncomingPart> Tops { get; }

    /// <summary>The number of levels below the tops.</summary>
    public int Depth { get; }

    public static Hierarchy Of(IReadOnlyDictionary<string, IncomingPart> parts, Findings findings, Limits limits)
    {
        IEnumerable<string> KeysBelow(string key) => parts[key].Lines.SelectMany(line => line.PartKeys);

        var topology = new Topology<string>(parts.Keys, KeysBelow);
        if (topology.Cycle is [.., var parent, var child] cycle)
        {
            var closing = parts[parent].Lines.First(line => line.PartKeys.Contains(child));
            var path = string.Join(" > ", cycle.Select(key => parts[key].Number));
            throw findings.Fatal(closing.Origin, $"{parts[child].Number} would contain itself: {path}.");
        }

        if (topology.Depth > limits.Levels)
        {
            throw Refuse.Limit(nameof(limits.Levels), limits.Levels);
        }

        var tops = parts.Keys.Except(parts.Keys.SelectMany(KeysBelow)).Select(key => parts[key]);
        return new Hierarchy([.. tops], topology.Depth);
    }
}
