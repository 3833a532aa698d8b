namespace Plm.Versioning.Model;

internal enum LineAction
{
    Add = 1,
    Set = 2,
    Remove = 3,
}

/// <summary>One edit of a parent's lines. Its texts are as they were typed, and null leaves a field as it is.</summary>
internal sealed record LineChange(LineAction Action, VersionRef Child)
{
    /// <summary>Picks the line when the child is on several.</summary>
    public LineId? LineId { get; init; }

    /// <summary>The part that takes the child's place on a line that is set.</summary>
    public VersionRef? Replacement { get; init; }

    /// <summary>The place of a line that is added, from 1. Null is the last.</summary>
    public int? Position { get; init; }

    public string? Quantity { get; init; }

    public string? Unit { get; init; }

    public string? FindNumber { get; init; }

    public string? Designators { get; init; }

    public bool? NotFitted { get; init; }

    public IReadOnlyList<VersionRef> AddSubstitutes { get; init; } = [];

    public IReadOnlyList<VersionRef> RemoveSubstitutes { get; init; } = [];

    /// <summary>An empty value clears its attribute.</summary>
    public IEnumerable<KeyValuePair<string, string>> Attributes { get; init; } = [];

    /// <summary>The line as its author read it, if they say.</summary>
    public SeenLine? Seen { get; init; }

    public IEnumerable<VersionRef> Parts => [Child, .. AddedParts, .. RemoveSubstitutes];

    /// <summary>It names a part that the parent may not have used so far, and so could close a cycle.</summary>
    public bool AddsUse => AddedParts.Any();

    /// <summary>The child and the substitutes that come in.</summary>
    public IEnumerable<VersionRef> AddedParts =>
        (Action == LineAction.Add ? Child : Replacement) is { } child ? AddSubstitutes.Prepend(child) : AddSubstitutes;
}
