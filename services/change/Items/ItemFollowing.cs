using Plm.Change.Configuration;
using Plm.Change.Indicators;
using Plm.Change.Links;
using Plm.Change.Releases;
using Plm.Change.V1;
using Plm.Lifecycle.V1;
using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Change.Items;

/// <summary>
/// What follows from events: indicators, resolving upwards, canceling downwards, and clearing up after deletions.
/// </summary>
internal sealed class ItemFollowing(
    IndicatorKeeper indicators, ReleasePlanner planner, VersioningPeer versioning, Peers peers)
{
    public static bool Concerns(Event logged) => logged.Name
        is "linked" or "unlinked" or "created" or "revised" or "view-version-created" or "phase-changed" or "deleted";

    public async Task FollowAsync(Session session, Event logged)
    {
        var ids = logged.Subjects.Where(subject => subject.Revision.Length > 0).Column(subject => subject.Id);
        await (logged switch
        {
            _ when ids.Length == 0 => Task.CompletedTask,
            { Service: "change", Name: "linked" or "unlinked" } => RefreshAsync(session, ids),
            { Service: "versioning", Name: "created" or "revised" or "view-version-created" } =>
                RefreshNewAsync(session, ids, isFirst: logged.Name == "created"),
            { Service: "versioning", Name: "phase-changed" } => FollowStatesAsync(session, logged, ids),
            { Service: "versioning", Name: "deleted" } => ClearAsync(session, ids),
            _ => Task.CompletedTask,
        });
    }

    private async Task RefreshAsync(Session session, long[] versionIds)
    {
        // The versions may be a notice's tasks, whose own links then count for it.
        var tasks = await LinkStore.FindAsync(session, $"item_id = ANY({versionIds})");
        var named = await versioning.FindAsync(session.Call, versionIds);
        await indicators.RefreshAsync(
            session, named.Select(version => version.MasterId).Concat(tasks.Select(link => link.MasterId)));
    }

    /// <summary>A hanging change carries to a new revision, and an import links versions before they exist.</summary>
    private async Task RefreshNewAsync(Session session, long[] versionIds, bool isFirst)
    {
        var isLinked = await session.ScalarAsync<bool>($"""
            SELECT EXISTS (SELECT FROM links WHERE version_id = ANY({versionIds}))
              OR NOT {isFirst} AND EXISTS (SELECT FROM links WHERE {LinkStore.Is(ChangeLinkKind.Hanging)})
            """);
        if (isLinked || (!isFirst && (await Settings.LoadAsync(session)).HasIndicatorDelegate))
        {
            await RefreshAsync(session, versionIds);
        }
    }

    private async Task FollowStatesAsync(Session session, Event logged, long[] ids)
    {
        if (CommitDetails.Read(logged.Details).Cause == CommitCauses.ReleaseChange)
        {
            await AnnounceReleaseAsync(session, logged, ids);
        }

        var links = await LinkStore.WithTasksAsync(session, ids);
        foreach (var closed in logged.Subjects.Where(
            subject => subject.Lifecycle.Frozen && links.Exists(link => link.ItemId == subject.Id)))
        {
            var own = links.FindAll(link => link.ItemId == closed.Id);
            if (closed.State == ItemKinds.Canceled)
            {
                await CancelTasksAsync(session.Call, closed, own.Where(link => link.Kind == ChangeLinkKind.Task));
            }

            foreach (var link in own.Where(link => link.Kind == ChangeLinkKind.Addresses))
            {
                await ResolveAsync(session, link.VersionId, logged.Position);
            }
        }

        // What addresses a request may have ended during the request's own review.
        foreach (var accepted in logged.Subjects.Where(
            subject => subject is { PreviousState: "under-review", State: "implementation" }))
        {
            await ResolveAsync(session, accepted.Id, logged.Position);
        }

        await indicators.RefreshAsync(session, links.Select(link => link.MasterId));
    }

    /// <summary>Leaves out the results that went to another state than a released one, such as obsolete.</summary>
    private static async Task AnnounceReleaseAsync(Session session, Event logged, long[] ids)
    {
        var results = (await LinkStore.FindAsync(
            session, $"version_id = ANY({ids}) AND {LinkStore.Is(ChangeLinkKind.Resulting)}"))
            .Select(link => link.VersionId).ToHashSet();
        var released = logged.Subjects.Where(subject => subject.Lifecycle.Released || !results.Contains(subject.Id))
            .Select(subject => new Subject(subject) { Lifecycle = null, PreviousLifecycle = null });
        var notice = CommitDetails.Read(logged.Details).LeadNumber;
        await session.LogAsync("released", released, new Dictionary<string, string> { ["change"] = notice });
    }

    private async Task CancelTasksAsync(Call call, Subject notice, IEnumerable<ItemLink> links)
    {
        if ((await versioning.FindAsync(call, links.Select(link => link.VersionId)))
            .FindAll(task => !task.Lifecycle.Frozen) is [_, ..] open)
        {
            await new LifecycleService.LifecycleServiceClient(peers.AsSystem(call)).SetStateAsync(new()
            {
                Objects = { open.Select(task => ObjectRef.ToVersion(task.Id)) },
                State = ItemKinds.Canceled,
                Comment = $"{notice.Number} was canceled.",
            });
        }
    }

    /// <summary>
    /// A report or request is resolved once all that addresses it has ended, unless all of that was canceled.
    /// </summary>
    private async Task ResolveAsync(Session session, long id, long position)
    {
        var below = await LinkStore.FindAsync(
            session, $"version_id = {id} AND {LinkStore.Is(ChangeLinkKind.Addresses)}");
        var found = await versioning.FindAsync(session.Call, [id, .. below.Select(link => link.ItemId)]);
        var others = found.FindAll(
            one => one.Id != id && one.State != ItemKinds.Canceled && one.Kind() != ItemKind.Variance);
        if (found.Find(one => one.Id == id) is not { Lifecycle.Frozen: false, State: not "under-review" } item
            || others.Count == 0
            || !others.TrueForAll(one => one.Lifecycle.Frozen))
        {
            return;
        }

        var prepared = await planner.TransitionAsync(
            session.Call, new() { Objects = { item }, Transition = "change", AllowRefused = true });
        await versioning.CommitOnceAsync(session.Call, $"resolve:{id}:{position}", () =>
            Task.FromResult(new CommitRequest
            {
                Changes = { prepared.Changes },
                Origin = new() { Cause = CommitCauses.ResolveChange, Comment = "All that addresses it has ended." },
            }));
    }

    private async Task ClearAsync(Session session, long[] ids)
    {
        var masters = (await LinkStore.WithTasksAsync(session, ids)).Select(link => link.MasterId).ToList();
        await session.ExecuteAsync($"""
            WITH no_impacts AS (DELETE FROM impacts WHERE item_id = ANY({ids}))
            DELETE FROM links WHERE item_id = ANY({ids}) OR version_id = ANY({ids})
            """);
        await indicators.RefreshAsync(session, masters);
    }
}
