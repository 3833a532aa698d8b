using Plm.Versioning.Iterations;

namespace Plm.Versioning.Sandboxes;

/// <summary>A sandbox's copy, merged with what has become of its original since it was checked out.</summary>
internal sealed record BranchMerge(ObjectVersion Copy, ObjectVersion Target, Content Current, Content Merged)
{
    public bool ChangesTarget => !Merged.HasSame(Current);

    /// <param name="session">The session.</param>
    /// <param name="copies">Copies that have originals.</param>
    /// <param name="revisions">All versions of those originals' masters.</param>
    /// <param name="choices">Settles and collects the conflicts.</param>
    public static async Task<List<BranchMerge>> LoadAsync(
        Session session, List<ObjectVersion> copies, List<ObjectVersion> revisions, MergeChoices choices)
    {
        var byMaster = revisions.ToLookup(version => version.MasterId);
        var targets = copies.ConvertAll(copy => byMaster[copy.OriginalMasterId].Last(
            version => copy.OneOffOf != 0 ? version.Id == copy.OriginalId : version.View == copy.View));
        var contents = await ContentStore.LoadAsync(
            session,
            [.. copies.Select(copy => copy.BaseIterationId), .. copies.Concat(targets).Select(one => one.IterationId)],
            withLines: true);
        return
        [
            .. copies.Zip(targets, (copy, target) => new BranchMerge(
                copy,
                target,
                contents[target.IterationId],
                choices.Merge(
                    copy.Number,
                    contents[copy.BaseIterationId],
                    contents[copy.IterationId],
                    contents[target.IterationId]))),
        ];
    }
}
