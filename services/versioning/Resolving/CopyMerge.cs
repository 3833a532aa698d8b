using Plm.Versioning.Storage;

namespace Plm.Versioning.Resolving;

/// <summary>A sandbox's copy, merged with what has become of its original since it was checked out.</summary>
/// <param name="Copy">The copy.</param>
/// <param name="Target">The version that a check-in would go onto.</param>
/// <param name="Current">What the target holds.</param>
/// <param name="Merged">What it would hold.</param>
internal sealed record CopyMerge(Version Copy, Version Target, Content Current, Content Merged)
{
    public bool ChangesTarget => !Merged.HasSame(Current);

    public bool TargetHasMovedOn => Target.IterationId != Copy.BaseIterationId;

    /// <param name="session">The session.</param>
    /// <param name="copies">Copies that have originals.</param>
    /// <param name="revisions">All versions of those originals' masters.</param>
    /// <param name="choices">Settles and collects the conflicts.</param>
    public static async Task<List<CopyMerge>> LoadAsync(
        Session session, List<Version> copies, List<Version> revisions, MergeChoices choices)
    {
        var byMaster = revisions.ToLookup(version => version.MasterId);
        var targets = copies.ConvertAll(copy => TargetOf(copy, byMaster[copy.IdentityId]));
        var bases = copies.ConvertAll(copy => copy.BaseIterationId!.Value);
        var contents = await ContentStore.LoadAsync(
            session, [.. bases, .. copies.Concat(targets).Select(version => version.IterationId)]);

        var merges = new List<CopyMerge>();
        foreach (var (copy, target, mergeBase) in copies.Zip(targets, bases))
        {
            var current = contents[target.IterationId];
            var merged = choices.Merge(copy.Number, contents[mergeBase], contents[copy.IterationId], current);
            merges.Add(new(copy, target, current, merged));
        }

        return merges;
    }

    /// <summary>
    /// Work on a one-off, or on a draft that is in work, goes back onto it. Other work goes onto the latest revision in
    /// its view.
    /// </summary>
    private static Version TargetOf(Version copy, IEnumerable<Version> revisions)
    {
        var original = revisions.FirstOrDefault(version => version.Id == copy.OriginalId);
        return original is { IsOneOff: true } or { IsOpenDraft: true } or { IsBesideSeries: true, IsSetAside: false }
            ? original
            : revisions.Last(version => version.View == copy.View);
    }
}
