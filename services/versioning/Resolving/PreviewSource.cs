using Plm.Versioning.Editing;

namespace Plm.Versioning.Resolving;

/// <summary>Versions as they would be if some stamps were committed.</summary>
internal sealed class PreviewSource(Session session, TableSource below, ILookup<VersionId, StampUpdate> assumed)
    : LayeredSource(session, below)
{
    public override async Task<List<Version>> VersionsAsync(MasterId[] ids)
    {
        var present = await Below.VersionsAsync(ids);
        var versions = present.ConvertAll(version =>
            assumed[version.Id].Aggregate(version, (current, update) => update.ApplyTo(current)));
        var released = versions.Where(version => version.Lifecycle.IsEffective);
        var moved = await DraftMoves.AtReleaseAsync(Session, released, versions);
        return moved.Count == 0
            ? versions
            : [.. moved.UnionBy(versions, one => one.Id).OrderBy(one => one.MasterId.Value).ThenBy(one => one.Rank)];
    }

    public override Task<List<VersionSummary>> ForAccessAsync(List<VersionSummary> versions) =>
        WithPresentStampsAsync(versions);
}
