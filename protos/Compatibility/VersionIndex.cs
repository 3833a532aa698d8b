using System.ComponentModel;

namespace Plm.Common.V1;

/// <summary>Kept for older programs. A copy of the platform's VersionLookup and NameKey.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class VersionIndex(IReadOnlyCollection<ObjectVersion> versions)
{
    private readonly ObjectVersion[] _versions = [.. versions];

    private ILookup<long, ObjectVersion> ById => field ??= _versions.ToLookup(version => version.Id);

    private ILookup<long, ObjectVersion> ByMaster => field ??= _versions.ToLookup(version => version.MasterId);

    private ILookup<string, ObjectVersion> ByNumber =>
        field ??= _versions.Where(version => !version.Terminal)
            .ToLookup(version => KeyOf(version.Number, version.Sandbox));

    /// <summary>The form in which numbers are compared.</summary>
    public static string KeyOf(string number) => number.Trim().Normalize().ToUpperInvariant();

    /// <summary>The same for a number in a sandbox, or with none in the enterprise.</summary>
    public static string KeyOf(string number, string sandbox) =>
        sandbox.Trim().Length == 0 ? KeyOf(number) : $"{KeyOf(sandbox)}\n{KeyOf(number)}";

    /// <summary>Null when none fits, and also when a label fits versions in several views.</summary>
    public ObjectVersion? Find(ObjectRef reference)
    {
        var fitting = Fitting(reference);
        return reference.Revision.Trim().Length > 0 && fitting.Count > 1
            ? null
            : fitting.MaxBy(version => (version.UpstreamId == 0, version.RevisionOrder));
    }

    public List<ObjectVersion> Fitting(ObjectRef reference)
    {
        static bool Same(string given, string actual) => given.Trim().Length == 0 || KeyOf(given) == KeyOf(actual);

        var inside = KeyOf(reference.Number, reference.Sandbox);
        var candidates = reference.KeyCase switch
        {
            ObjectRef.KeyOneofCase.Id => ById[reference.Id],
            ObjectRef.KeyOneofCase.MasterId => ByMaster[reference.MasterId],
            _ => ByNumber[ByNumber.Contains(inside) ? inside : KeyOf(reference.Number)],
        };
        return
        [
            .. candidates.Where(version => Same(reference.Revision, version.Revision)
                && (version.View.Length == 0 || Same(reference.View, version.View))),
        ];
    }
}
