using Plm.Change.Items;
using Plm.Change.Legacy;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Platform.Events;
using Plm.Platform.Operations;
using Plm.Versioning.V1;

namespace Plm.Change;

/// <summary>
/// Every link leads to a version, an open notice's results are its drafts, and every indicator has a link behind it.
/// </summary>
internal sealed class ChangeInspection(
    Database database, VersioningPeer versioning, DraftPeer drafts, StrayLinks strays, Followers followers, Peers peers)
    : Inspection
{
    private const string Recalculate = "Recalculate the indicators to clear that away.";

    public override async IAsyncEnumerable<string> FindFaultsAsync(Call call)
    {
        var checks = new List<Func<Session, Task<IEnumerable<string>>>> { IndicatorFaultsAsync };
        foreach (var some in (await database.PeekAsync(call, LinkStore.LinkingItemsAsync)).Chunk(LinkStore.ItemsAtOnce))
        {
            checks.Add(session => LinkFaultsAsync(session, some));
        }

        foreach (var noticeId in await OpenNoticeIdsAsync(call))
        {
            checks.Add(session => DraftFaultsAsync(session, noticeId));
        }

        foreach (var check in checks)
        {
            foreach (var fault in await ConfirmAsync(call, check))
            {
                yield return fault;
            }
        }
    }

    /// <summary>What is still wrong once the events have been followed is not merely under way.</summary>
    private async Task<List<string>> ConfirmAsync(Call call, Func<Session, Task<IEnumerable<string>>> check)
    {
        var suspects = (await database.CoordinateAsync(call, check)).ToList();
        if (suspects.Count == 0)
        {
            return [];
        }

        await followers.CatchUpAsync(call);
        return [.. suspects.Intersect(await database.CoordinateAsync(call, check))];
    }

    private async Task<IEnumerable<string>> LinkFaultsAsync(Session session, long[] itemIds)
    {
        var links = await LinkStore.OfItemsAsync(session, itemIds);
        var existing = await strays.EndsOfAsync(session.Call, links);
        return
            from item in StrayLinks.Among(links, existing).CountBy(link => link.ItemId)
            let counted = item.Value == 1 ? "1 link to a version that does" : $"{item.Value} links to versions that do"
            select $"{existing[item.Key].Number} has {counted} not exist. {Recalculate}";
    }

    private async Task<IEnumerable<long>> OpenNoticeIdsAsync(Call call)
    {
        var linking = await database.PeekAsync(call, LinkStore.LinkingItemsAsync);
        var items = await versioning.FindAsync(call, linking.Union(await drafts.DraftingNoticeIdsAsync(call)));
        return items.Where(item => item.Kind() == ItemKind.Notice && !item.Lifecycle.Frozen).Select(item => item.Id);
    }

    /// <summary>It takes the notice's turn, since a write marks a draft and links it one after the other.</summary>
    private async Task<IEnumerable<string>> DraftFaultsAsync(Session session, long noticeId)
    {
        var call = session.Call;
        await LinkStore.LockItemAsync(session, noticeId);
        if (await versioning.FindAsync(call, [noticeId]) is not [{ Lifecycle.Frozen: false } notice])
        {
            return [];
        }

        var toBeMarkedIds = await DraftStore.UnmarkedAsync(session);
        var markedIds = await drafts.MarkedIdsAsync(call, notice);
        var waiting = await drafts.UnlinkedAsync(call, [noticeId]);
        var links = await LinkStore.WithTasksAsync(session, noticeId);
        var unlinked = await versioning.FindAsync(call, markedIds.Except(ResultPlans.Of(links, waiting).Keys));

        var taskIds = links.Where(link => link.Kind == ChangeLinkKind.Task).Select(link => link.VersionId);
        var holderIds = (await versioning.FindAsync(call, taskIds))
            .Where(task => task.State != ItemStates.Canceled)
            .Select(task => task.Id)
            .Append(noticeId)
            .Except(toBeMarkedIds)
            .ToHashSet();
        var resultIds = links.Where(link => link.Kind == ChangeLinkKind.Resulting && holderIds.Contains(link.ItemId))
            .Select(link => link.VersionId);
        var unmarked = await versioning.FindAsync(call, resultIds.Except(markedIds));
        return
        [
            .. from draft in unlinked
               where draft.IsOpenDraft()
               select $"{draft.Label} is a draft of {notice.Number}, and not among its results. Add it again.",
            .. from result in unmarked
               where result is { ChangeId: 0, SetAside: false } && !result.Lifecycle.NeedsRevising()
               select $"{result.Label} is a result of {notice.Number}, and not its draft. Add it, or take it off.",
        ];
    }

    private async Task<IEnumerable<string>> IndicatorFaultsAsync(Session session)
    {
        // A delegate may set an indicator for reasons of its own.
        if ((await SettingsStore.LoadAsync(session)).HasIndicatorDelegate)
        {
            return [];
        }

        var indicated = await new StampService.StampServiceClient(peers.AsSystem(session.Call))
            .ListIndicatedAsync(new());
        var unlinkedIds = indicated.MasterIds.Except(await LinkStore.LinkedMastersAsync(session));
        return
            from version in await versioning.RevisionsAsync(session.Call, unlinkedIds)
            from name in version.Indicators
            select $"{version.Label} has the indicator {name}, and no change names it. {Recalculate}";
    }
}
