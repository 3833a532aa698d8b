using Plm.Versioning.Storage;

namespace Plm.Versioning.Resolving;

/// <summary>A source that reads whole versions from the tables.</summary>
internal abstract class TableSource(Session session) : VersionSource(session)
{
    /// <summary>Each master's versions in order, the latest last.</summary>
    public abstract Task<List<Version>> VersionsAsync(MasterId[] ids);

    public sealed override async Task<List<VersionSummary[]>> PartsAsync(MasterId[] ids)
    {
        var parts = (await VersionsAsync(ids)).GroupBy(version => version.MasterId);
        return [.. parts.Select(revisions => revisions.ToArray<VersionSummary>())];
    }

    /// <summary>Access is judged as of now: an earlier or a future state must not open what is closed.</summary>
    protected async Task<List<VersionSummary>> WithPresentStampsAsync(List<VersionSummary> versions)
    {
        var present = await StampStore.PresentLifecyclesAsync(Session, versions);
        return versions.ConvertAll(version => version with { Lifecycle = present[version.Id] });
    }
}
