using Plm.Change.Indicators;
using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Platform.Events;

namespace Plm.Change.Following;

/// <summary>
/// What follows from events: indicators, resolving upwards, canceling downwards, merging and ending drafts, and
/// clearing up after deletions.
/// </summary>
internal sealed class ItemFollowing(
    IndicatorKeeper indicators,
    ItemClosing closing,
    DraftEnding ending,
    DraftMerging merging,
    ResultLinker linker,
    VersioningPeer versioning)
{
    public static bool Concerns(Event logged) => logged.Name
        is "linked" or "unlinked" or "created" or "revised" or "view-version-created" or "phase-changed" or "deleted"
        or "effectivity-changed" or IndicatorOverrides.EventName;

    public async Task FollowAsync(Session session, Event logged)
    {
        var versionIds = logged.Subjects.Where(subject => subject.Revision.Length > 0).Column(subject => subject.Id);
        if (versionIds.Length == 0)
        {
            return;
        }

        switch (logged.Service, logged.Name)
        {
            case ("change", "linked" or "unlinked" or IndicatorOverrides.EventName):
                await RefreshAsync(session, versionIds);
                await closing.FollowUnlinkingAsync(session, logged);
                break;

            case ("versioning", "created" or "revised" or "view-version-created"):
                await RefreshNewAsync(session, versionIds, hasPredecessors: logged.Name != "created");
                break;

            case ("versioning", "phase-changed"):
                await FollowStatesAsync(session, logged, versionIds);
                break;

            case ("versioning", "effectivity-changed"):
                // A variance's own ranges count for all that it affects.
                var affected = await LinkStore.OfItemsAsync(session, versionIds, ChangeLinkKind.Affected);
                await indicators.RefreshAsync(session, affected.Select(link => link.MasterId));
                break;

            case ("versioning", "deleted"):
                await ClearAsync(session, logged, versionIds);
                break;
        }
    }

    /// <summary>Leaves out the results that went to another state than a released one, such as obsolete.</summary>
    private static async Task AnnounceReleaseAsync(Session session, Event logged, long[] versionIds, string notice)
    {
        var resultIds = (await LinkStore.ToVersionsAsync(session, versionIds, ChangeLinkKind.Resulting))
            .Select(link => link.VersionId)
            .ToHashSet();
        var released = logged.Subjects.Where(subject => subject.Lifecycle.Released || !resultIds.Contains(subject.Id))
            .Select(subject => new Subject(subject) { Lifecycle = null, PreviousLifecycle = null });
        await session.LogAsync("released", released, new Dictionary<string, string> { ["change"] = notice });
    }

    private async Task RefreshAsync(Session session, long[] versionIds)
    {
        // The versions may be a notice's tasks, whose own links then count for it.
        var linksOfTasks = await LinkStore.OfItemsAsync(session, versionIds);
        var named = await versioning.FindAsync(session.Call, versionIds);
        await indicators.RefreshAsync(
            session, named.Select(version => version.MasterId).Concat(linksOfTasks.Select(link => link.MasterId)));
    }

    /// <summary>A hanging change carries to a new revision, and an import links versions before they exist.</summary>
    private async Task RefreshNewAsync(Session session, long[] versionIds, bool hasPredecessors)
    {
        var mayBeLinked = await LinkStore.AnyToAsync(session, versionIds, orAnyHanging: hasPredecessors);
        if (mayBeLinked || (hasPredecessors && (await SettingsStore.LoadAsync(session)).HasIndicatorDelegate))
        {
            await RefreshAsync(session, versionIds);
        }
    }

    private async Task FollowStatesAsync(Session session, Event logged, long[] versionIds)
    {
        var origin = CommitDetails.Read(logged.Details);
        if (origin.Cause == CommitCauses.ReleaseChange)
        {
            await AnnounceReleaseAsync(session, logged, versionIds, origin.LeadNumber);
        }

        if (logged.Subjects is [{ State: ItemStates.Canceled } canceled])
        {
            await LinkStore.LockCancellationAsync(session, canceled.Id);
        }

        // An item that has ended lets go of its drafts by their links, so none may still be waiting for its link.
        var endedIds = logged.Subjects.Where(subject => subject.Lifecycle.Frozen).Column(subject => subject.Id);
        await linker.LinkWaitingAsync(session, endedIds);
        var links = await LinkStore.WithTasksAsync(session, versionIds);
        await ending.FollowAsync(session, logged, links);
        await closing.FollowAsync(session, logged, links);
        await merging.FollowAsync(session, logged);
        await indicators.RefreshAsync(session, links.Select(link => link.MasterId));
    }

    private async Task ClearAsync(Session session, Event logged, long[] versionIds)
    {
        await linker.LinkWaitingAsync(session, versionIds);
        var links = await LinkStore.WithTasksAsync(session, versionIds);
        await ending.FollowAsync(session, logged, links);
        await LinkStore.DeleteAllOfAsync(session, versionIds);
        await ObjectImpactStore.DeleteAllOfAsync(session, versionIds);
        await OverrideStore.RemoveAsync(session, versionIds, IndicatorRules.All);
        await indicators.RefreshAsync(session, links.Select(link => link.MasterId));
    }
}
