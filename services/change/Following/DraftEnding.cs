using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;

namespace Plm.Change.Following;

/// <summary>Lets go of the drafts of a notice or task that has ended, by whichever route.</summary>
internal sealed class DraftEnding(VersioningPeer versioning, DraftPeer drafts)
{
    /// <summary>The event tells of new states or of a deletion, and the links are those of its subjects.</summary>
    public async Task FollowAsync(Session session, Event logged, List<ItemLink> links)
    {
        var isDeletion = logged.Name == "deleted";
        var resulting = links.Where(link => link.Kind == ChangeLinkKind.Resulting).ToLookup(link => link.ItemId);
        var withTasks = links.Where(link => link.Kind == ChangeLinkKind.Task).Select(link => link.ItemId).ToHashSet();
        var ended = logged.Subjects.Where(subject => resulting.Contains(subject.Id) || withTasks.Contains(subject.Id))
            .Where(subject => isDeletion || subject.Lifecycle.Frozen);
        foreach (var item in ended)
        {
            var setsAside = item.State == ItemStates.Canceled
                && !isDeletion
                && !await DraftStore.KeepsAsync(session, item.PreviousPhase);
            if (await LinkStore.NoticeOfAsync(session, item.Id) is not { } noticeId)
            {
                await drafts.EndAllAsync(session.Call, item.Id, keep: !setsAside);
            }
            else if ((isDeletion || item.State == ItemStates.Canceled) && await GoesOnAsync(session.Call, noticeId))
            {
                var leaving = resulting[item.Id].Select(link => link.VersionId);
                await drafts.EndAsync(session.Call, noticeId, [.. leaving], keep: !setsAside);
            }
        }
    }

    /// <summary>A notice that has ended decides for its tasks.</summary>
    private async Task<bool> GoesOnAsync(Call call, long noticeId) =>
        await versioning.FindAsync(call, [noticeId]) is [{ Lifecycle.Frozen: false }];
}
