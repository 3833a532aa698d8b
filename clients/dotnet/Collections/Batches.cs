using Plm.Common.V1;
using Plm.Versioning.V1;

namespace Plm.Client.Collections;

/// <summary>What a refresh found. Deleted also means that the caller may no longer read it.</summary>
public sealed record RefreshReport<T>(IReadOnlyList<T> Stale, IReadOnlyList<T> Deleted);

/// <summary>A collection has elements that cannot be loaded. The rest have been.</summary>
public sealed class DeletedElementsException(IReadOnlyList<ObjectReference> elements)
    : InvalidOperationException($"{elements.Count} of the objects do not exist, or may not be read.")
{
    public IReadOnlyList<ObjectReference> Elements { get; } = elements;
}

/// <summary>Loads, refreshes and saves collections, each in one call however large they are.</summary>
public static class Batches
{
    private const int LockMinutes = 10;

    /// <summary>Loads the elements that are not loaded, and returns the objects of all.</summary>
    public static async Task<IReadOnlyList<ObjectVersion>> InflateAsync(
        this ObjectCollection collection, PlmClient client)
    {
        var elements = collection.ToList();
        return await FetchAsync(
            client, elements.FindAll(element => element.Loaded is null)) is { Deleted: [_, ..] deleted }
            ? throw new DeletedElementsException(deleted)
            : elements.ConvertAll(element => element.Loaded!);
    }

    /// <summary>
    /// Loads every saved element afresh. With reserve, it first reserves all their objects, or throws and reserves
    /// none. Those reservations only advise: to keep others from writing, lock instead.
    /// </summary>
    public static async Task<RefreshReport<ObjectReference>> RefreshAsync(
        this ObjectCollection collection, PlmClient client, bool reserve = false)
    {
        var saved = collection.Where(element => element.Key is not null).ToList();
        if (reserve)
        {
            var masterIds = (await collection.InflateAsync(client)).Select(one => one.MasterId).Except([0]);
            await ObjectLocks.ReserveAsync(client, masterIds.Select(ObjectLocks.ReservationOf));
        }

        return await FetchAsync(client, saved);
    }

    /// <summary>
    /// Locks every saved element's object against other users, and then loads it afresh. It throws and locks nothing if
    /// another user has reserved or checked out one of them. What has been deleted is only reported.
    /// </summary>
    public static Task<RefreshLock<ObjectReference>> RefreshAndLockAsync(
        this ObjectCollection collection, PlmClient client, int minutes = LockMinutes) =>
        LockThenAsync(client, collection, minutes, () => collection.RefreshAsync(client));

    /// <summary>The same for both ends of links.</summary>
    public static Task<RefreshLock<Link>> RefreshAndLockAsync(
        this IReadOnlyCollection<Link> links, PlmClient client, int minutes = LockMinutes) =>
        LockThenAsync(client, EndsOf(links), minutes, () => links.RefreshAsync(client));

    /// <summary>
    /// Refreshes both ends of links in place. A link is deleted when an end is, or when its object no longer has it.
    /// </summary>
    public static async Task<RefreshReport<Link>> RefreshAsync(
        this IReadOnlyCollection<Link> links, PlmClient client, bool reserve = false)
    {
        var ends = EndsOf(links);
        var report = await ends.RefreshAsync(client, reserve);
        var stale = report.Stale.Select(end => end.Key!.Value.Id).ToHashSet();
        var gone = report.Deleted.Select(end => end.Key!.Value.Id).ToHashSet();
        var kept = new HashSet<(LinkKind, long, long)>();
        foreach (var id in links.Select(link => link.Object.Id).Intersect(stale))
        {
            var request = new ListLinksRequest { Object = ObjectRef.ToVersion(id) };
            kept.UnionWith(
                (await Pages.CollectAsync(request, client.Objects.ListLinksAsync, page => page.Links))
                    .Select(IdentityOf));
        }

        var deleted = links.Where(link =>
            gone.Contains(link.Object.Id) || gone.Contains(link.Document.Id)
                || (stale.Contains(link.Object.Id) && !kept.Contains(IdentityOf(link)))).ToList();
        var changed = links.Except(deleted)
            .Where(link => stale.Contains(link.Object.Id) || stale.Contains(link.Document.Id)).ToList();
        var now = ends.ToDictionary(end => end.Key!.Value.Id, end => end.Loaded!);
        foreach (var link in changed)
        {
            link.Object = now[link.Object.Id];
            link.Document = now[link.Document.Id];
        }

        return new(changed, deleted);
    }

    /// <summary>
    /// Creates the unsaved elements. Each object is filled in where it is, so every collection that has it finds its
    /// key.
    /// </summary>
    public static async Task SaveAsync(this ObjectCollection collection, PlmClient client)
    {
        var unsaved = collection.Where(element => element.Key is null).Select(element => element.Loaded!)
            .Distinct<ObjectVersion>(ReferenceEqualityComparer.Instance).ToList();
        var drafts = unsaved.Select(
            one => new NewObject
            {
                Type = one.Type,
                Number = one.Number,
                Name = one.Name,
                Folder = one.Folder,
                View = one.View,
                Attributes = { one.Attributes },
            });
        foreach (var (draft, saved) in unsaved.Zip(
            unsaved.Count == 0
                ? []
                : (await client.Objects.CreateObjectsAsync(new() { Objects = { drafts } })).Objects))
        {
            draft.TypePath.Clear();
            draft.MergeFrom(saved);
        }

        Store.NoteSave();
    }

    private static (LinkKind, long, long) IdentityOf(Link link) => (link.Kind, link.Object.Id, link.Document.MasterId);

    private static ObjectSet EndsOf(IEnumerable<Link> links)
    {
        var ends = new ObjectSet(KeyMask.Version);
        ends.AddRange(links.SelectMany(link => new[] { link.Object, link.Document }));
        return ends;
    }

    private static async Task<RefreshLock<T>> LockThenAsync<T>(
        PlmClient client, ObjectCollection collection, int minutes, Func<Task<RefreshReport<T>>> refresh)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(minutes);

        // The elements are left as they are, so that the refresh can still tell which were stale.
        var found = await AskAsync(client, [.. collection.Where(element => element.Key is not null)]);
        var existing = found.Select(one => one.Current).OfType<ObjectVersion>();
        var locks = await ObjectLocks.TakeAsync(client, existing, minutes);
        try
        {
            return new(await refresh(), locks);
        }
        catch
        {
            await locks.ReleaseAsync();
            throw;
        }
    }

    private static async Task<IReadOnlyList<Refreshed>> AskAsync(PlmClient client, List<ObjectReference> elements)
    {
        var keys = elements.ConvertAll(element => element.Key!.Value switch
        {
            { Kind: KeyKind.Iteration } key => new Key { IterationId = key.Id },
            { Kind: KeyKind.Version } key => new Key { VersionId = key.Id, Etag = element.Loaded?.Etag ?? "" },
            var key => new Key { MasterId = key.Id, Etag = element.Loaded?.Etag ?? "" },
        });
        return keys.Count == 0 ? [] : (await client.Iterations.RefreshAsync(new() { Keys = { keys } })).Results;
    }

    private static async Task<RefreshReport<ObjectReference>> FetchAsync(
        PlmClient client, List<ObjectReference> elements)
    {
        var answers = elements.Zip(await AskAsync(client, elements)).ToList();
        answers.ForEach(one => one.First.Loaded = one.Second.Object ?? one.First.Loaded);
        List<ObjectReference> Those(Freshness freshness) =>
            [.. answers.Where(one => one.Second.Freshness == freshness).Select(one => one.First)];
        return new(Those(Freshness.Stale), Those(Freshness.Deleted));
    }
}
