using Plm.Lifecycle.Storage;
using Plm.Lifecycle.V1;
using Plm.Platform.Events;

namespace Plm.Lifecycle.Signatures;

/// <summary>
/// What is said in the review of a notice or a promotion request is also kept with each version that it holds. It is
/// about the whole change, so it is only for those who may read that, and for administrators once that is deleted.
/// </summary>
internal sealed class ReviewComments(Database database, VersioningPeer versioning, Followers followers)
{
    private const string Restricted = "(restricted)";

    public async Task HideAsync(
        Call call, long versionId, IReadOnlyList<HistoryEntry> entries, IEnumerable<Signature> signatures)
    {
        var leadIds = await database.PeekAsync(call, session => HoldingStore.LeadsOfAsync(session, versionId));
        var readable = await versioning.FindAsync(call, leadIds);
        var hiddenIds = leadIds.Except(readable.Select(lead => lead.Id)).ToArray();
        if (call.IsAdministrator && hiddenIds.Length > 0)
        {
            hiddenIds = (await versioning.FindAsync(call.Elevated(), hiddenIds)).Column(lead => lead.Id);
        }

        if (hiddenIds.Length == 0)
        {
            return;
        }

        // A commit logs a lead and its members in separate events, and the lead's may not have been followed yet.
        await followers.WaitForVersionsAsync(call, hiddenIds);
        var (times, signed) = await database.ReadAsync(call, async session =>
            (await HistoryStore.TimesAsync(session, hiddenIds), await SignatureStore.OnAsync(session, hiddenIds)));

        // The entries of one commit have one time.
        foreach (var entry in entries.Where(entry => entry.Comment.Length > 0 && times.Contains(entry.Time)))
        {
            entry.Comment = Restricted;
        }

        var signedIds = signed.Select(one => one.Signature.Id).ToHashSet();
        foreach (var signature in signatures.Where(one => one.Comment.Length > 0 && signedIds.Contains(one.Id)))
        {
            signature.Comment = Restricted;
        }
    }
}
