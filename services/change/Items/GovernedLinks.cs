using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;

namespace Plm.Change.Items;

/// <summary>
/// Finds links with the items that govern them, whoever may read those. The links of canceled tasks and of deleted
/// items are left out.
/// </summary>
internal sealed class GovernedLinks(VersioningPeer versioning)
{
    public async Task<List<GovernedLink>> ToMastersAsync(Session session, long[] masterIds) =>
        await WithItemsAsync(session, await LinkStore.ToMastersAsync(session, masterIds));

    public async Task<List<GovernedLink>> ToResultsAsync(Session session, long[] versionIds) =>
        await WithItemsAsync(session, await LinkStore.ToVersionsAsync(session, versionIds, ChangeLinkKind.Resulting));

    public async Task<List<GovernedLink>> ToResultsOfOthersAsync(Session session, long itemId, long[] versionIds) =>
        await WithItemsAsync(session, await LinkStore.ResultsOfOthersAsync(session, itemId, versionIds));

    /// <summary>The variances that have one of the objects as a stand-in or an end item.</summary>
    public async Task<List<VarianceUse>> VarianceUsesAsync(Session session, long[] masterIds)
    {
        var links = (await LinkStore.MaybeNamingAsync(session, masterIds))
            .FindAll(link => link.NamedIds().Intersect(masterIds).Any());
        var uses = (await WithItemsAsync(session, links)).SelectMany(VarianceRules.UsesOf);
        return [.. uses.Where(use => masterIds.Contains(use.MasterId)).Distinct()];
    }

    private async Task<List<GovernedLink>> WithItemsAsync(Session session, List<ItemLink> links)
    {
        if (links.Count == 0)
        {
            return [];
        }

        var itemIds = links.Select(link => link.ItemId).Distinct().ToArray();
        var noticeIdsByTask = (await LinkStore.ToVersionsAsync(session, itemIds, ChangeLinkKind.Task))
            .DistinctBy(link => link.VersionId)
            .ToDictionary(link => link.VersionId, link => link.ItemId);
        var items = (await versioning.FindAsync(session.Call.Elevated(), [.. itemIds, .. noticeIdsByTask.Values]))
            .ToDictionary(item => item.Id);
        var governed = new List<GovernedLink>();
        foreach (var link in links)
        {
            var leadId = noticeIdsByTask.GetValueOrDefault(link.ItemId, link.ItemId);
            if (!items.TryGetValue(link.ItemId, out var item) || !items.TryGetValue(leadId, out var lead))
            {
                continue;
            }

            var isCanceledTask = item.Id != lead.Id && item.State == ItemStates.Canceled;
            if (!isCanceledTask)
            {
                governed.Add(new(link, item, lead));
            }
        }

        return governed;
    }
}
