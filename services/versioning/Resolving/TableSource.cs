using Plm.Versioning.Storage;

namespace Plm.Versioning.Resolving;

/// <summary>A source that reads whole versions from the tables.</summary>
internal abstract class TableSource(Session session) : VersionSource(session)
{
    /// <summary>Each master's versions in order, the latest last.</summary>
    public abstract Task<List<Version>> VersionsAsync(MasterId[] ids);

    public static List<VersionSummary[]> ByPart(List<Version> versions) =>
        [.. versions.GroupBy(version => version.MasterId).Select(revisions => revisions.ToArray<VersionSummary>())];

    public sealed override async Task<List<VersionSummary[]>> PartsAsync(MasterId[] ids) =>
        ByPart(await VersionsAsync(ids));

    /// <summary>Access is judged as of now: an earlier or a future state must not open what is closed.</summary>
    protected async Task<List<VersionSummary>> WithPresentStampsAsync(List<VersionSummary> versions)
    {
        var present = await StampStore.PresentLifecyclesAsync(Session, versions);
        return versions.ConvertAll(version => version with { Lifecycle = present[version.Id] });
    }
}
