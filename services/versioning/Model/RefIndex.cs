namespace Plm.Versioning.Model;

/// <summary>Finds which of some versions a reference names.</summary>
internal sealed class RefIndex<T>(IEnumerable<T> versions)
    where T : VersionSummary
{
    private readonly T[] _versions = [.. versions];

    /// <summary>The notice that each <see cref="VersionRef.Change"/> names.</summary>
    public IReadOnlyDictionary<string, VersionId>? Notices { get; init; }

    public IReadOnlyList<T> All => _versions;

    private ILookup<VersionId, T> ById => field ??= _versions.ToLookup(version => version.Id);

    private ILookup<MasterId, T> ByMaster => field ??= _versions.ToLookup(version => version.MasterId);

    private ILookup<string, T> ByNumber =>
        field ??= _versions.Where(version => !version.IsTerminal).ToLookup(version => version.Master.NumberKey);

    /// <summary>For a reference that is known to name one of the versions.</summary>
    public T this[VersionRef reference] => Find(reference) ?? throw reference.Missing();

    /// <summary>The latest that fits. Null when none does, and when a label fits versions in several views.</summary>
    public T? Find(VersionRef reference)
    {
        var fitting = Fitting(reference);
        if (!reference.NamesRevision && NoticeOf(reference) is { } notice)
        {
            return DraftRules.SeenBy(notice, fitting);
        }

        // A view may have nothing but a draft that was set aside, which is still not its latest.
        if (!reference.NamesRevision)
        {
            fitting.RemoveAll(version => version is { IsSetAside: true, IsWorkingCopy: false });
        }

        var isAmbiguous = fitting.Count > 1 && !string.IsNullOrWhiteSpace(reference.Revision);
        return isAmbiguous ? null : fitting.MaxBy(version => version.Rank);
    }

    public VersionId? NoticeOf(VersionRef reference) =>
        Notices is not null && Notices.TryGetValue(reference.Change, out var notice) ? notice : reference.NoticeId;

    /// <summary>What the references name, each version once, passing over those that name none.</summary>
    public List<T> FindAll(IEnumerable<VersionRef> references) =>
        [.. references.Select(Find).OfType<T>().DistinctBy(version => version.Id)];

    /// <summary>A version with no view is the same in all, so it fits any.</summary>
    public List<T> Fitting(VersionRef reference) =>
    [
        .. Candidates(reference).Where(version =>
            Fits(reference.Revision, version.Revision.Text)
            && (version.View is not { } view || Fits(reference.View, view.Text))),
    ];

    private static bool Fits(string asked, string actual) =>
        string.IsNullOrWhiteSpace(asked) || NameKey.Same(asked, actual);

    private IEnumerable<T> Candidates(VersionRef reference)
    {
        if (reference.Id is { } id)
        {
            return ById[id];
        }

        if (reference.MasterId is { } masterId)
        {
            return ByMaster[masterId];
        }

        var number = reference.Number?.Text ?? "";
        var inSandbox = NameKey.Of(number, reference.Sandbox);
        return ByNumber.Contains(inSandbox) ? ByNumber[inSandbox] : ByNumber[NameKey.Of(number)];
    }
}
