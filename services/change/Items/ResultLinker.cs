using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Items;

/// <summary>Links the results that versioning has made itself, in an import or a line's edit under a notice.</summary>
internal sealed class ResultLinker(VersioningPeer versioning, GovernedLinks governed, DraftPeer drafts)
{
    /// <summary>
    /// Links what waits for some notices or tasks, each batch once, and takes those notices' turns. Returns the ids of
    /// the batches, which versioning may forget once this transaction has committed.
    /// </summary>
    public async Task<List<long>> LinkWaitingAsync(Session session, long[] itemIds)
    {
        var batches = itemIds.Length > 0 ? await drafts.UnlinkedAsync(session.Call, itemIds) : [];
        foreach (var notice in batches.GroupBy(batch => batch.NoticeId).OrderBy(notice => notice.Key))
        {
            await LinkStore.LockItemAsync(session, notice.Key);
            var lastId = await DraftStore.LastLinkedBatchAsync(session, notice.Key);
            foreach (var batch in notice.Where(batch => batch.Id > lastId))
            {
                await LinkAsync(session, batch);
                await DraftStore.SetLastLinkedBatchAsync(session, notice.Key, batch.Id);
            }
        }

        return batches.ConvertAll(batch => batch.Id);
    }

    /// <summary>The plan is for the changed versions. A new part is used wherever its parent is.</summary>
    public async Task PutAsync(
        Session session, ObjectVersion item, List<ObjectVersion> changed, List<ObjectVersion> created, LinkDetails plan)
    {
        // A draft that another item of the same notice has stays with that.
        var holds = await HeldBesideAsync(session, item, changed);
        var byId = changed.ToLookup(version => version.Id);
        foreach (var held in holds.GroupBy(hold => hold.Item.Id))
        {
            var versions = held.Select(hold => hold.Link.VersionId).Distinct().SelectMany(id => byId[id]);
            await LinkStore.PutAsync(session, held.First().Item, ChangeLinkKind.Resulting, [.. versions], plan);
        }

        var own = changed.ExceptBy(holds.Select(hold => hold.Link.VersionId), version => version.Id).ToList();
        await LinkStore.PutAsync(session, item, ChangeLinkKind.Resulting, own, plan);
        await LinkStore.PutAsync(session, item, ChangeLinkKind.Resulting, created, new());
        var affected = await AffectedByAsync(session.Call.Elevated(), own);
        await LinkStore.PutAsync(session, item, ChangeLinkKind.Affected, affected, new());
    }

    /// <summary>The links by which the other items of an item's notice have the versions as their results.</summary>
    public async Task<List<GovernedLink>> HeldBesideAsync(
        Session session, ObjectVersion item, List<ObjectVersion> versions)
    {
        var leadId = await LinkStore.NoticeOfAsync(session, item.Id) ?? item.Id;
        var holds = await governed.ToResultsOfOthersAsync(session, item.Id, versions.Column(one => one.Id));
        return holds.FindAll(hold => hold.Lead.Id == leadId);
    }

    /// <summary>
    /// What is in use now: the released revision that each result follows, or the result itself if it is released.
    /// </summary>
    public async Task<List<ObjectVersion>> AffectedByAsync(Call call, List<ObjectVersion> results)
    {
        var revisions = (await versioning.RevisionsAsync(call, results.Select(result => result.MasterId)))
            .ToLookup(version => version.MasterId);
        return results
            .Select(result => result.Lifecycle.Effective ? result : Predecessors.Of(result, revisions[result.MasterId]))
            .OfType<ObjectVersion>()
            .DistinctBy(version => version.Id)
            .ToList();
    }

    private async Task LinkAsync(Session session, UnlinkedResults batch)
    {
        var system = session.Call.Elevated();
        var items = await versioning.FindAsync(system, [batch.ItemId, batch.NoticeId]);
        if (items.Find(one => one.Id == batch.NoticeId) is not { } notice)
        {
            // The notice has been deleted since, and that leaves its drafts in work.
            await drafts.EndAllAsync(system, batch.NoticeId, keep: true);
            return;
        }

        var changed = await versioning.FindAsync(system, batch.ChangedIds);
        var created = await versioning.FindAsync(system, batch.CreatedIds);
        var item = items.Find(one => one.Id == batch.ItemId) ?? notice;
        var caller = session.Call.User;
        try
        {
            await PutAsync(session.OnBehalfOf(batch.Actor), item, changed, created, ResultPlans.For(batch.Planned));
        }
        finally
        {
            session.OnBehalfOf(caller);
        }
    }
}
