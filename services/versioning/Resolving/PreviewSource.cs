namespace Plm.Versioning.Resolving;

/// <summary>Versions as they would be if some stamps were committed.</summary>
internal sealed class PreviewSource(Session session, TableSource below, ILookup<VersionId, StampUpdate> assumed)
    : LayeredSource(session, below)
{
    public override async Task<List<Version>> VersionsAsync(MasterId[] ids) => (await Below.VersionsAsync(ids))
        .ConvertAll(version => assumed[version.Id].Aggregate(version, (current, update) => update.ApplyTo(current)));

    public override Task<List<VersionSummary>> ForAccessAsync(List<VersionSummary> versions) =>
        WithPresentStampsAsync(versions);
}
