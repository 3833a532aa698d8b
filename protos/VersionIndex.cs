namespace Plm.Common.V1;

/// <summary>Finds which of some versions a reference names.</summary>
public sealed class VersionIndex(IReadOnlyCollection<ObjectVersion> versions)
{
    private readonly ILookup<long, ObjectVersion> _byId = versions.ToLookup(version => version.Id);
    private readonly ILookup<long, ObjectVersion> _byMaster = versions.ToLookup(version => version.MasterId);
    private readonly ILookup<string, ObjectVersion> _byNumber = versions.ToLookup(version => KeyOf(version.Number));

    /// <summary>The form in which numbers are compared.</summary>
    public static string KeyOf(string number) => number.Trim().Normalize().ToUpperInvariant();

    public ObjectVersion? Find(ObjectRef reference)
    {
        var revision = reference.Revision.Trim();
        var candidates = reference.KeyCase switch
        {
            ObjectRef.KeyOneofCase.Id => _byId[reference.Id],
            ObjectRef.KeyOneofCase.MasterId => _byMaster[reference.MasterId],
            _ => _byNumber[KeyOf(reference.Number)],
        };
        return candidates
            .Where(version => revision.Length == 0
            || version.Revision.Equals(revision, StringComparison.OrdinalIgnoreCase))
            .MaxBy(version => version.RevisionOrder);
    }
}
