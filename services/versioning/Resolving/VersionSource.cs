using Plm.Versioning.Storage;

namespace Plm.Versioning.Resolving;

/// <summary>Where a question gets the versions and lines that it picks from.</summary>
internal abstract class VersionSource(Session session)
{
    protected Session Session => session;

    /// <summary>The revisions of each part, the latest last. A part that has none here is left out.</summary>
    public abstract Task<List<VersionSummary[]>> PartsAsync(MasterId[] ids);

    public virtual Task<Dictionary<IterationId, Line[]>> LinesAsync(IterationId[] ids) =>
        LineStore.LoadAsync(session, ids);

    /// <summary>The masters that a reference could name.</summary>
    public virtual Task<List<MasterId>> CandidatesAsync(VersionRef reference) =>
        MasterStore.FindAsync(session, [reference]);

    public virtual Pick Choose(IReadOnlyList<VersionSummary> revisions, VersionPicker picker) =>
        picker.Choose(revisions);

    /// <summary>For a top whose revision the caller has named.</summary>
    public virtual Pick Accept(VersionSummary named) => new(named, "the revision asked for");

    /// <summary>The same versions, as access is to judge them.</summary>
    public virtual Task<List<VersionSummary>> ForAccessAsync(List<VersionSummary> versions) =>
        Task.FromResult(versions);
}
