namespace Plm.Platform.Versions;

/// <summary>The facts on which access decides. The rules go by the first three, which are the object's class.</summary>
/// <param name="DomainId">The domain whose policy governs the object.</param>
/// <param name="TypePath">The type's supertypes from the top, then the type.</param>
/// <param name="State">The life-cycle state. Empty for what has none, such as a folder.</param>
public readonly record struct AccessTarget(long DomainId, IReadOnlyList<string> TypePath, string State)
{
    /// <summary>The version whose ad hoc entries count. It is 0 for anything else.</summary>
    public long Id { get; init; }

    /// <summary>For a sandbox's copy, the version that was checked out. It is 0 for anything else.</summary>
    public long OriginalId { get; init; }

    public string Owner { get; init; } = "";

    public string Phase { get; init; } = "";

    public static AccessTarget Of(ObjectVersion version) => new(version.DomainId, version.TypePath, version.State)
    {
        Id = version.Id,
        OriginalId = version.OriginalId,
        Owner = version.Owner,
        Phase = version.Lifecycle?.Phase ?? "",
    };
}
