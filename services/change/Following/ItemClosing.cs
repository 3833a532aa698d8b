using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Following;

/// <summary>When an item ends, cancels its tasks if it was canceled, and resolves what it addresses.</summary>
internal sealed class ItemClosing(VersioningPeer versioning, LifecyclePeer lifecycle)
{
    /// <summary>The event tells of new states, and the links are those of its subjects.</summary>
    public async Task FollowAsync(Session session, Event logged, List<ItemLink> links)
    {
        var linksByItem = links.ToLookup(link => link.ItemId);
        foreach (var ended in logged.Subjects.Where(subject => subject.Lifecycle.Frozen))
        {
            IEnumerable<long> LinkedAs(ChangeLinkKind kind) =>
                linksByItem[ended.Id].Where(link => link.Kind == kind).Select(link => link.VersionId);

            if (ended.State == ItemStates.Canceled)
            {
                await CancelTasksAsync(session.Call, ended, LinkedAs(ChangeLinkKind.Task));
            }

            foreach (var addressedId in LinkedAs(ChangeLinkKind.Addresses))
            {
                await ResolveIfDoneAsync(session, addressedId, $"{logged.Position}");
            }
        }

        // What addresses a request may have ended during the request's own review.
        foreach (var accepted in logged.Subjects.Where(WasAccepted))
        {
            await ResolveIfDoneAsync(session, accepted.Id, $"{logged.Position}");
        }
    }

    /// <summary>An item that stops addressing a report or request may have been the last open one.</summary>
    public async Task FollowUnlinkingAsync(Session session, Event logged)
    {
        if (logged.Name != "unlinked" || logged.Details.GetValueOrDefault("kind") != Words.Of(ChangeLinkKind.Addresses))
        {
            return;
        }

        foreach (var addressed in logged.Subjects)
        {
            await ResolveIfDoneAsync(session, addressed.Id, $"unlinked-{logged.Position}");
        }
    }

    private static bool WasAccepted(Subject subject) =>
        subject is { PreviousState: ItemStates.UnderReview, State: ItemStates.Implementation };

    /// <summary>
    /// A report or request is done once all that addresses it has ended, unless all of that was canceled. A variance
    /// mends nothing, so it does not count.
    /// </summary>
    private static bool IsDone(ObjectVersion item, IEnumerable<ObjectVersion> addressing)
    {
        if (item.Lifecycle.Frozen || item.State == ItemStates.UnderReview)
        {
            return false;
        }

        var counted = addressing.Where(one => one.State != ItemStates.Canceled && one.Kind() != ItemKind.Variance)
            .ToList();
        return counted.Count > 0 && counted.TrueForAll(one => one.Lifecycle.Frozen);
    }

    private async Task CancelTasksAsync(Call call, Subject notice, IEnumerable<long> taskIds)
    {
        var open = (await versioning.FindAsync(call, taskIds)).FindAll(task => !task.Lifecycle.Frozen);
        if (open.Count > 0)
        {
            await lifecycle.CancelAsync(
                call, open.Select(task => ObjectRef.ToVersion(task.Id)), $"{notice.Number} was canceled.",
                terminateProcesses: false);
        }
    }

    private async Task ResolveIfDoneAsync(Session session, long itemId, string eventId)
    {
        var call = session.Call;
        var addressing = await LinkStore.ToVersionsAsync(session, [itemId], ChangeLinkKind.Addresses);
        var found = await versioning.FindAsync(call, [itemId, .. addressing.Select(link => link.ItemId)]);
        var item = found.Find(one => one.Id == itemId);
        if (item is null || !IsDone(item, found.Where(one => one.Id != itemId)))
        {
            return;
        }

        var prepared = await lifecycle.PrepareAsync(
            call, new() { Objects = { item }, Transition = LifecyclePeer.Change, AllowRefused = true });
        var commit = new CommitRequest
        {
            Changes = { prepared.Changes },
            Origin = new() { Cause = CommitCauses.ResolveChange, Comment = "All that addresses it has ended." },
        };
        await versioning.CommitOnceAsync(call, $"resolve:{itemId}:{eventId}", () => Task.FromResult(commit));
    }
}
