namespace Plm.Versioning.Resolving;

/// <summary>A line, and the part that it leads to.</summary>
internal readonly record struct Edge(Line Line, Node Child);

/// <summary>One part under one question, however often it is used.</summary>
/// <param name="master">Null when the caller may not read the part.</param>
/// <param name="pick">Its version.</param>
internal sealed class Node(Master? master, Pick pick)
{
    public Master? Master { get; } = master;

    public VersionSummary? Version { get; } = pick.Version;

    public string Reason { get; } = pick.Reason;

    /// <summary>What the question did not say, and could change the pick, in words.</summary>
    public IReadOnlyList<string> DependsOn { get; init; } = [];

    public bool IsAssumed => DependsOn.Count > 0;

    public IReadOnlyList<Edge> Uses { get; set; } = [];

    public bool IsRestricted => Master is null;

    public bool IsUnresolved => Master is not null && Version is null;

    public bool IsAssembly => Uses.Count > 0;

    /// <summary>Empty when the part is restricted.</summary>
    public string Number => Master?.Number.Text ?? "";

    public static Node Restricted() => new(null, Pick.None("you may not read it"));
}
