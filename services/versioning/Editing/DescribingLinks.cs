using Plm.Versioning.Storage;

namespace Plm.Versioning.Editing;

/// <summary>Keeps a notice's drafts described by the revisions of documents that are released with them.</summary>
internal sealed class DescribingLinks(WorkingCopies copies)
{
    /// <summary>Leads the links to the notice's own drafts of the documents.</summary>
    /// <param name="session">The session.</param>
    /// <param name="notice">The notice.</param>
    /// <param name="fresh">The drafts that this transaction has made, which need no further iteration.</param>
    public async Task FollowDraftsAsync(Session session, Version notice, List<Version> fresh)
    {
        var links = await DraftStore.LinksPastOwnDraftsAsync(session, notice.Id);
        await RelinkAsync(session, links, fresh, $"Described by the documents of {notice.Number}");
    }

    /// <summary>Leads the links of the drafts that go on back from the documents that do not.</summary>
    /// <param name="session">The session.</param>
    /// <param name="notice">The notice.</param>
    /// <param name="ended">The drafts that leave it, as they will be.</param>
    /// <param name="revisions">All versions of those objects.</param>
    /// <param name="noticeGoesOn">The notice has not ended, and will not release what stays in work.</param>
    public async Task RetreatAsync(
        Session session, Version notice, List<Version> ended, List<Version> revisions, bool noticeGoesOn)
    {
        var documents = ended.FindAll(one => one.Type.IsDocument && (noticeGoesOn || one.IsSetAside));
        if (documents.Count == 0)
        {
            return;
        }

        var byId = ended.ToDictionary(version => version.Id);
        var byMaster = revisions.ToLookup(version => version.MasterId);
        var links = new List<Relink>();
        foreach (var link in await DraftStore.LinksToAsync(session, notice.Id, documents))
        {
            var document = byId[link.DocumentVersionId];
            var goTogether = byId.TryGetValue(link.OwnerId, out var owner) && owner.IsSetAside == document.IsSetAside;
            if (!goTogether && DraftRules.LastSettled(document, byMaster[document.MasterId]) is { } settled)
            {
                links.Add(link with { DocumentVersionId = settled.Id });
            }
        }

        await RelinkAsync(session, links, fresh: [], $"A document has left {notice.Number}");
    }

    /// <summary>A checked-out draft gets the links in its working copy, and any other a new iteration.</summary>
    private async Task RelinkAsync(Session session, List<Relink> links, List<Version> fresh, string note)
    {
        if (links.Count == 0)
        {
            return;
        }

        var ownerIds = links.Select(link => link.OwnerId).ToHashSet();
        var masterIds = await MasterStore.LockAsync(session, ownerIds.Column(VersionRef.To));
        var owners = (await VersionStore.LoadAsync(session, masterIds))
            .FindAll(one => ownerIds.Contains(one.Id) && one.Lifecycle is { NeedsRevising: false, IsLocked: false });
        var iterated = owners.Where(owner => owner.CheckedOutBy is null)
            .ExceptBy(fresh.Select(draft => draft.Id), owner => owner.Id)
            .ToList();
        var editableIds = owners.Select(owner => owner.Id).ToHashSet();

        await WorkingCopies.OpenAsync(session, iterated);
        await DraftStore.RelinkAsync(session, links.FindAll(link => editableIds.Contains(link.OwnerId)));
        await VersionStore.TouchAsync(session, owners);
        if (iterated.Count > 0)
        {
            await copies.CheckInAsync(session, iterated, note);
            await DraftStore.CreditToSystemAsync(session, iterated);
        }
    }
}
