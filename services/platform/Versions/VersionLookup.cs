namespace Plm.Platform.Versions;

/// <summary>Finds which of some versions a reference names.</summary>
public sealed class VersionLookup(IEnumerable<ObjectVersion> versions)
{
    private readonly ObjectVersion[] _all = [.. versions];

    private ILookup<long, ObjectVersion> ById => field ??= _all.ToLookup(one => one.Id);

    private ILookup<long, ObjectVersion> ByMaster => field ??= _all.ToLookup(one => one.MasterId);

    private ILookup<string, ObjectVersion> ByNumber =>
        field ??= _all.Where(one => !one.Terminal).ToLookup(one => NameKey.Of(one.Number, one.Sandbox));

    /// <summary>
    /// The latest that fits, preferring the view in which the object began. Null when none fits, and also when a
    /// revision's label fits versions in several views.
    /// </summary>
    public ObjectVersion? Find(ObjectRef reference)
    {
        var fitting = Fitting(reference);
        if (fitting.Count > 1 && !string.IsNullOrWhiteSpace(reference.Revision))
        {
            return null;
        }

        return fitting.MaxBy(one => (one.UpstreamId == 0, one.RevisionOrder));
    }

    /// <summary>A version with no view is the same in all, so it fits any.</summary>
    public List<ObjectVersion> Fitting(ObjectRef reference) => Candidates(reference)
        .Where(one => Fits(reference.Revision, one.Revision))
        .Where(one => one.View.Length == 0 || Fits(reference.View, one.View))
        .ToList();

    private static bool Fits(string asked, string actual) =>
        string.IsNullOrWhiteSpace(asked) || NameKey.Same(asked, actual);

    private IEnumerable<ObjectVersion> Candidates(ObjectRef reference)
    {
        if (reference.KeyCase == ObjectRef.KeyOneofCase.Id)
        {
            return ById[reference.Id];
        }

        if (reference.KeyCase == ObjectRef.KeyOneofCase.MasterId)
        {
            return ByMaster[reference.MasterId];
        }

        var inSandbox = NameKey.Of(reference.Number, reference.Sandbox);
        return ByNumber.Contains(inSandbox) ? ByNumber[inSandbox] : ByNumber[NameKey.Of(reference.Number)];
    }
}
