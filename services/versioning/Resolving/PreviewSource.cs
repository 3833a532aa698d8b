using Plm.Versioning.Editing;

namespace Plm.Versioning.Resolving;

/// <summary>Versions as they would be if some stamps were committed.</summary>
internal sealed class PreviewSource(Session session, TableSource below, ILookup<VersionId, StampUpdate> assumed)
    : LayeredSource(session, below)
{
    public override async Task<List<Version>> VersionsAsync(MasterId[] ids) =>
        await AssumedStamps.ApplyAsync(Session, await Below.VersionsAsync(ids), assumed);

    public override Task<List<VersionSummary>> ForAccessAsync(List<VersionSummary> versions) =>
        WithPresentStampsAsync(versions);
}
