namespace Plm.Versioning.Wire;

internal static class References
{
    /// <summary>A missing reference names nothing, and is refused where it is looked up.</summary>
    public static VersionRef ToModel(this ObjectRef? reference) => reference is null ? new() : new()
    {
        Id = reference.HasId ? new VersionId(reference.Id) : null,
        MasterId = reference.HasMasterId ? new MasterId(reference.MasterId) : null,
        Number = reference.HasNumber ? new PartNumber(reference.Number) : null,
        Revision = reference.Revision,
        View = reference.View,
        Sandbox = reference.Sandbox,
        Change = reference.Change,
        Etag = reference.Etag,
    };

    public static VersionRef[] ToModel(this IEnumerable<ObjectRef?> references) => [.. references.Select(ToModel)];
}
