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
        var targets = copies.ConvertAll(copy => byMaster[copy.IdentityId].Last(version => IsTarget(version, copy)));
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

    /// <summary>Work on a one-off goes back onto it. Other work goes onto the latest revision in its view.</summary>
    private static bool IsTarget(Version version, Version copy) =>
        copy.IsOneOff ? version.Id == copy.OriginalId : version.View == copy.View;
}
