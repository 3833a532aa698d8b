using Plm.Lifecycle.Signatures;
using Plm.Lifecycle.Storage;
using Plm.Platform.Events;
using Plm.Platform.Operations;

namespace Plm.Lifecycle;

/// <summary>Every signature holds, and each version is in the state in which its history ends.</summary>
internal sealed class LifecycleInspection(
    Database database, Signing signing, VersioningPeer versioning, Followers followers)
    : Inspection
{
    public override Sql Figures(Session session) => WorkflowOutboxStore.Figure;

    public override IAsyncEnumerable<string> FindFaultsAsync(Call call) =>
        SignatureFaultsAsync(call).Concat(HistoryFaultsAsync(call));

    private async IAsyncEnumerable<string> SignatureFaultsAsync(Call call)
    {
        foreach (var id in await database.PeekAsync(call, SignatureStore.AllIdsAsync))
        {
            foreach (var fault in await database.ReadAsync(call, session => VerifyAsync(session, id)))
            {
                yield return $"Signature {id}: {fault}";
            }
        }
    }

    private async Task<IList<string>> VerifyAsync(Session session, long signatureId)
    {
        var stored = await SignatureStore.GetAsync(session, signatureId);
        return stored is null ? ["What it signs is gone."] : (await signing.VerifyAsync(session, stored)).Faults;
    }

    private async IAsyncEnumerable<string> HistoryFaultsAsync(Call call)
    {
        var page = await LastStatesAfterAsync(call, versionId: 0);
        while (page.Count > 0)
        {
            var suspects = (await versioning.FindAsync(call, page.Keys)).FindAll(one => one.State != page[one.Id]);
            foreach (var fault in await ConfirmAsync(call, suspects))
            {
                yield return fault;
            }

            page = await LastStatesAfterAsync(call, page.Keys.Max());
        }
    }

    /// <summary>One that stands still while history catches up, and still differs, is not merely ahead of it.</summary>
    private async Task<IEnumerable<string>> ConfirmAsync(Call call, List<ObjectVersion> suspects)
    {
        if (suspects.Count == 0)
        {
            return [];
        }

        await followers.WaitForVersionsAsync(call, suspects.Column(one => one.Id));
        var etags = suspects.ToDictionary(one => one.Id, one => one.Etag);
        var settled = await database.PeekAsync(
            call, session => HistoryStore.LastStatesOfAsync(session, [.. etags.Keys]));
        return
            from version in await versioning.FindAsync(call, settled.Keys)
            where version.Etag == etags[version.Id] && version.State != settled[version.Id]
            select $"{version.Label} is {version.State}, and its history ends in {settled[version.Id]}.";
    }

    private Task<Dictionary<long, string>> LastStatesAfterAsync(Call call, long versionId) =>
        database.PeekAsync(call, session => HistoryStore.LastStatesAfterAsync(session, versionId));
}
