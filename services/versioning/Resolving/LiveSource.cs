using Plm.Versioning.Storage;

namespace Plm.Versioning.Resolving;

/// <summary>The present, from the tables.</summary>
/// <param name="session">The session.</param>
/// <param name="viewer">The user whose working copies are shown, if any.</param>
internal sealed class LiveSource(Session session, string? viewer) : TableSource(session)
{
    public override async Task<List<Version>> VersionsAsync(MasterId[] ids) =>
        (await VersionStore.LoadAsync(Session, ids, viewer)).FindAll(version => !version.IsInSandbox);
}
