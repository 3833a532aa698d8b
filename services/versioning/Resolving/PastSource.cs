using Plm.Versioning.Storage;

namespace Plm.Versioning.Resolving;

/// <summary>The numbers, names, iterations, states and ranges of an instant.</summary>
internal sealed class PastSource(Session session, DateTimeOffset instant) : TableSource(session)
{
    /// <summary>The other indicators, and whether upstream has moved on, are known only for the present.</summary>
    public override async Task<List<Version>> VersionsAsync(MasterId[] ids)
    {
        var versions = (await PastStore.LoadAsync(Session, ids, instant)).FindAll(version => !version.IsInSandbox);
        var withVariances = await VarianceStore.MarkedAtAsync(Session, versions, instant);
        return versions.ConvertAll(version => version with
        {
            Indicators = withVariances.Contains(version.Id) ? [VarianceMarks.Indicator] : [],
            IsOutOfDate = false,
        });
    }

    public override async Task<List<MasterId>> CandidatesAsync(VersionRef reference)
    {
        var candidates = await base.CandidatesAsync(reference);
        if (reference.Number is { } number)
        {
            candidates.AddRange(await PastStore.FormerHoldersAsync(Session, number));
        }

        return candidates;
    }

    public override Task<List<VersionSummary>> ForAccessAsync(List<VersionSummary> versions) =>
        WithPresentStampsAsync(versions);
}
