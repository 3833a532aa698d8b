using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;

namespace Plm.Change.Legacy;

/// <summary>
/// The links to versions that do not exist. Release 0.1.0 linked an import's results before it committed them, so an
/// import that failed at its commit has left such links.
/// </summary>
internal sealed class StrayLinks(VersioningPeer versioning)
{
    /// <summary>The link to a deleted task is left to the follower, which finds the task's notice by it.</summary>
    public static List<ItemLink> Among(List<ItemLink> links, IReadOnlyDictionary<long, ObjectVersion> existing) =>
        links.FindAll(link => link.Kind != ChangeLinkKind.Task
            && existing.ContainsKey(link.ItemId)
            && !existing.ContainsKey(link.VersionId));

    /// <summary>The items and the versions of some links, as far as they exist, by id.</summary>
    public async Task<Dictionary<long, ObjectVersion>> EndsOfAsync(Call call, List<ItemLink> links)
    {
        var ids = links.Select(link => link.ItemId).Concat(links.Select(link => link.VersionId));
        return (await versioning.FindAsync(call.Elevated(), ids)).ToDictionary(version => version.Id);
    }

    /// <summary>Deletes those of some changes, or with none those of all, and returns what it deleted.</summary>
    public async Task<List<ItemLink>> ClearAsync(Session session, List<ObjectVersion> changes)
    {
        var itemIds = changes.Count > 0
            ? changes.ConvertAll(change => change.Id)
            : await LinkStore.LinkingItemsAsync(session);
        var cleared = new List<ItemLink>();
        foreach (var some in itemIds.Chunk(LinkStore.ItemsAtOnce))
        {
            var links = await LinkStore.WithTasksAsync(session, some);
            var existing = await EndsOfAsync(session.Call, links);
            var strays = Among(links, existing);
            strays.AddRange(AffectedWith(strays, links).Where(link => !existing[link.ItemId].Lifecycle.Frozen));
            await LinkStore.DeleteAsync(session, strays);
            cleared.AddRange(strays);
        }

        return cleared;
    }

    /// <summary>
    /// The links to released revisions that were written together with a stray result, unless the item has got a real
    /// result of that object since.
    /// </summary>
    private static List<ItemLink> AffectedWith(List<ItemLink> strays, List<ItemLink> links)
    {
        var lost = strays.Where(link => link.Kind == ChangeLinkKind.Resulting)
            .Select(link => (link.ItemId, link.MasterId, link.ModifyTime))
            .ToHashSet();
        var sound = links.ExceptBy(strays.Select(link => link.Id), link => link.Id).ToList();
        var drafted = sound.Where(link => link.Kind == ChangeLinkKind.Resulting)
            .Select(link => (link.ItemId, link.MasterId))
            .ToHashSet();
        return sound.FindAll(link => link.Kind == ChangeLinkKind.Affected
            && lost.Contains((link.ItemId, link.MasterId, link.ModifyTime))
            && !drafted.Contains((link.ItemId, link.MasterId)));
    }
}
