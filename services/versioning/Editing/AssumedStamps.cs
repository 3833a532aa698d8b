namespace Plm.Versioning.Editing;

internal static class AssumedStamps
{
    /// <summary>
    /// All versions of some objects as they would be if the stamps were committed, with the labels and places that
    /// drafts would then have.
    /// </summary>
    public static async Task<List<Version>> ApplyAsync(
        Session session, List<Version> present, ILookup<VersionId, StampUpdate> assumed)
    {
        var versions = present.ConvertAll(version =>
            assumed[version.Id].Aggregate(version, (current, update) => update.ApplyTo(current)));
        var released = versions.Where(version => version.Lifecycle.IsEffective);
        var moved = await DraftMoves.AtReleaseAsync(session, released, versions);
        return moved.Count == 0
            ? versions
            : [.. moved.UnionBy(versions, one => one.Id).OrderBy(one => one.MasterId.Value).ThenBy(one => one.Rank)];
    }
}
