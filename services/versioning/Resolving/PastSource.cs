using Plm.Versioning.Storage;

namespace Plm.Versioning.Resolving;

/// <summary>The numbers, names, iterations, states and ranges of an instant.</summary>
internal sealed class PastSource(Session session, DateTimeOffset instant) : TableSource(session)
{
    /// <summary>Indicators, and whether upstream has moved on, are known only for the present.</summary>
    public override async Task<List<Version>> VersionsAsync(MasterId[] ids) =>
    [
        .. from version in await PastStore.LoadAsync(Session, ids, instant)
           where !version.IsInSandbox
           select version with { Indicators = [], IsOutOfDate = false },
    ];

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
