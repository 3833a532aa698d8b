using Plm.Change.Items;
using Plm.Change.V1;

namespace Plm.Change.Links;

/// <summary>A link, the item that has it, and the item whose state governs it: for a task's link, the notice.</summary>
internal sealed record Entry(ItemLink Link, ObjectVersion Item, ObjectVersion Lead)
{
    public bool IsOpen => !Lead.Lifecycle.Frozen;
}

internal sealed class Ledger(VersioningPeer versioning)
{
    /// <summary>
    /// The links that meet a condition, whoever may read them. Those of canceled tasks and deleted items are left out.
    /// </summary>
    public async Task<List<Entry>> FindAsync(Session session, Sql condition)
    {
        var links = await LinkStore.FindAsync(session, condition);
        var itemIds = links.Select(link => link.ItemId).Distinct().ToArray();
        var taskLinks = itemIds.Length == 0
            ? []
            : await LinkStore.FindAsync(
                session, $"version_id = ANY({itemIds}) AND {LinkStore.Is(ChangeLinkKind.Task)}");
        var leads = taskLinks.DistinctBy(link => link.VersionId)
            .ToDictionary(link => link.VersionId, link => link.ItemId);
        var items = (await versioning.FindAsync(session.Call.Elevated(), [.. itemIds, .. leads.Values]))
            .ToDictionary(item => item.Id);
        return
        [
            .. from link in links
               let item = items.GetValueOrDefault(link.ItemId)
               let lead = items.GetValueOrDefault(leads.GetValueOrDefault(link.ItemId, link.ItemId))
               where item is not null && lead is not null && (item.Id == lead.Id || item.State != ItemKinds.Canceled)
               select new Entry(link, item, lead),
        ];
    }
}
