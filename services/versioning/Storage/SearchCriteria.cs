namespace Plm.Versioning.Storage;

/// <summary>What a search asks of an object's version. Null leaves a thing open.</summary>
internal sealed record SearchCriteria
{
    /// <summary>Null when the caller may read everything.</summary>
    public required Readability? Readability { get; init; }

    /// <summary>Each must be in the number, the name or an attribute.</summary>
    public required string[] Words { get; init; }

    /// <summary>A word may also be in an attribute of a line that uses the object.</summary>
    public bool LooksInLines { get; init; }

    public required string[] Types { get; init; }

    public required StateName? State { get; init; }

    public required string? CheckedOutBy { get; init; }

    public required string? Indicator { get; init; }

    /// <summary>Each attribute must have one of its spellings.</summary>
    public required List<(string Name, List<string> Spellings)> Attributes { get; init; }

    public required long[]? FolderIds { get; init; }
}

/// <summary>The versions on which access rules decide alike.</summary>
internal sealed record VersionClass(long DomainId, string Type, StateName State);

/// <summary>What a user may read.</summary>
/// <param name="Always">The classes that the rules open to the user.</param>
/// <param name="IfOwned">The classes in which the user may read their own versions.</param>
/// <param name="IfGranted">The classes in which an ad hoc entry lets the user read.</param>
/// <param name="Grants">The user's ad hoc entries. One with a phase counts only during that phase.</param>
internal sealed record Readability(
    List<VersionClass> Always,
    List<VersionClass> IfOwned,
    List<VersionClass> IfGranted,
    List<(VersionId Id, string Phase)> Grants);
