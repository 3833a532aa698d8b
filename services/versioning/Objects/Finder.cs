using Plm.Versioning.Iterations;
using Plm.Versioning.Reservations;
using Plm.Versioning.Sandboxes;
using Plm.Versioning.Structures;

namespace Plm.Versioning.Objects;

/// <summary>The versions that some references name, with the other revisions of their objects.</summary>
internal sealed record Found(List<ObjectVersion> Named, ILookup<long, ObjectVersion> Revisions);

/// <summary>Turns references into versions, and treats what the caller may not read as missing.</summary>
internal sealed class Finder(AccessGate gate, Enforcement reservations, RevisionCache cache, Limits limits)
{
    /// <summary>Whose working copies a call sees. A service decides on what is checked in.</summary>
    public static string ViewerOf(Call call) => call.IsService ? "" : call.User;

    public Task<Found> ReadAsync(
        Session session, IReadOnlyCollection<ObjectRef> references, bool allowMissing = false) =>
        FindAsync(session, references, forWrite: false, allowMissing);

    public async Task<ObjectVersion> ReadOneAsync(Session session, ObjectRef? reference) =>
        (await ReadAsync(session, [reference ?? new ObjectRef()])).Named[0];

    /// <summary>The readable versions among those named, as the cache has them.</summary>
    public async Task<List<ObjectVersion>> ReadBrieflyAsync(Session session, IReadOnlyCollection<ObjectRef> references)
    {
        RequireNames(references);
        var masterIds = await VersionStore.FindMastersAsync(session, references, forWrite: false);
        var parts = await (await cache.OpenAsync(session, viewer: "")).LoadAsync([.. masterIds], viewer: "");
        var index = new VersionIndex([.. parts.SelectMany(revisions => revisions)]);
        return await gate.FilterAsync(
            session.Call, Permissions.Read,
            [.. references.Select(index.Find).OfType<ObjectVersion>().DistinctBy(version => version.Id)]);
    }

    /// <summary>As <see cref="ReadAsync"/>, but "the latest" is the latest that the caller may read.</summary>
    public async Task<Found> ReadLatestReadableAsync(
        Session session, IReadOnlyCollection<ObjectRef> references, bool allowMissing = false)
    {
        var all = (await ReadAsync(session, references, allowMissing: true)).Revisions;
        var readable = new VersionIndex(
            await gate.FilterAsync(session.Call, Permissions.Read, [.. all.SelectMany(of => of)]));
        var named = references.Select(one => readable.Find(one) ?? (allowMissing ? null : throw Refuse.Missing(one)));
        return new Found([.. named.OfType<ObjectVersion>().DistinctBy(version => version.Id)], all);
    }

    /// <summary>
    /// Locks the objects until the transaction ends. Refuses outdated etags and others' reservations.
    /// </summary>
    public async Task<Found> LockAsync(Session session, IReadOnlyCollection<ObjectRef> references)
    {
        var found = references.Count > 0
            ? await FindAsync(session, references, forWrite: true, allowMissing: false)
            : throw Refuse.Invalid("Name at least one object.");
        await reservations.RequireUnreservedAsync(session, found.Named);
        return found;
    }

    /// <summary>Locks one version for each item, in the items' order.</summary>
    public async Task<(Found Found, List<ObjectVersion> Versions)> LockEachAsync<T>(
        Session session, IReadOnlyList<T> items, Func<T, ObjectRef?> referenceOf)
    {
        var found = await LockAsync(session, items.Column(item => referenceOf(item) ?? new ObjectRef()));
        return found.Named.Count == items.Count
            ? (found, found.Named)
            : throw Refuse.Invalid("A version is listed twice.");
    }

    /// <summary>
    /// For a write that reaches every revision. The refusal names only a revision that the caller named.
    /// </summary>
    public async Task RequireOnAllRevisionsAsync(Session session, Found found, string permission)
    {
        var all = found.Revisions.SelectMany(revisions => revisions).ToList();
        if (Array.IndexOf(await gate.AllowsAsync(session.Call, permission, all), false) is >= 0 and var refused)
        {
            var subject = found.Named.Find(version => version.MasterId == all[refused].MasterId)!.ToSubject();
            throw Refuse.NotAuthorized(session.Call.User, permission, new(subject) { Revision = "(every revision)" });
        }
    }

    /// <summary>The versions as they are after a write.</summary>
    public async Task<List<ObjectVersion>> AnswerAsync(Session session, List<ObjectVersion> written) =>
        await PresentAsync(session, await VersionStore.ReloadAsync(session, written, ViewerOf(session.Call)));

    /// <summary>The numbers of those masters of which the caller may read some revision.</summary>
    public async Task<Dictionary<long, string>> ReadableNumbersAsync(Session session, IEnumerable<long> masterIds)
    {
        if (masterIds.Distinct().ToList() is not { Count: > 0 } ids)
        {
            return [];
        }

        var readable = await gate.FilterAsync(
            session.Call, Permissions.Read, await VersionStore.LoadAsync(session, ids, viewer: ""));
        return readable.DistinctBy(version => version.MasterId)
            .ToDictionary(version => version.MasterId, version => version.Number);
    }

    /// <summary>Completes versions for an answer.</summary>
    public async Task<List<ObjectVersion>> PresentAsync(Session session, List<ObjectVersion> versions)
    {
        var stamps = versions.SelectMany(version => version.Effectivities)
            .Where(stamp => stamp.ContextId != 0).ToList();
        var numbers = await ReadableNumbersAsync(session, stamps.Select(stamp => stamp.ContextId));
        stamps.ForEach(stamp => stamp.Context = numbers.GetValueOrDefault(stamp.ContextId, ""));
        var files = await ContentStore.FilesAsync(session, versions.Column(version => version.IterationId));
        versions.ForEach(version => version.Files.Add(files[version.IterationId]));
        return versions;
    }

    private async Task<Found> FindAsync(
        Session session, IReadOnlyCollection<ObjectRef> references, bool forWrite, bool allowMissing)
    {
        RequireNames(references);
        foreach (var sandbox in references.Select(reference => reference.Sandbox).Except([""]))
        {
            await SandboxStore.GetAsync(session, sandbox);
        }

        var masterIds = await VersionStore.FindMastersAsync(session, references, forWrite);
        var versions = await VersionStore.LoadAsync(session, masterIds, ViewerOf(session.Call));
        var index = new VersionIndex(versions);
        var named = references.Select(index.Find).OfType<ObjectVersion>().DistinctBy(version => version.Id).ToList();
        var readable = await gate.FilterAsync(session.Call, Permissions.Read, named);
        var readableIds = readable.Select(version => version.Id).ToHashSet();
        foreach (var reference in references.Where(_ => !allowMissing))
        {
            if (index.Find(reference) is not { } version || !readableIds.Contains(version.Id))
            {
                var fitting = await gate.FilterAsync(session.Call, Permissions.Read, index.Fitting(reference));
                throw reference.Revision.Length > 0 && fitting.Count > 1
                    ? Refuse.Invalid(
                        $"{reference.Describe()} is in several views. Name one, with --view or --from-view.")
                    : Refuse.Missing(reference);
            }

            if (forWrite && reference.Sandbox.Length > 0 && version.Sandbox.Length == 0)
            {
                throw Refuse.Cannot(
                    ErrorReason.NotCheckedOut,
                    "change",
                    version,
                    $"it is not checked out to the sandbox {reference.Sandbox}");
            }

            if (forWrite && version.Terminal)
            {
                throw Refuse.Cannot(ErrorReason.Frozen, "change", version, "it has been checked in from there");
            }

            if (forWrite && reference.Etag.Length > 0 && reference.Etag != version.Etag)
            {
                throw Refuse.Stale(version, reference.Etag);
            }
        }

        return new Found(readable, versions.ToLookup(version => version.MasterId));
    }

    private void RequireNames(IReadOnlyCollection<ObjectRef> references)
    {
        limits.CheckObjects(references.Count);
        if (references.Any(reference => reference is { Id: 0, MasterId: 0 } && reference.Number.Trim().Length == 0))
        {
            throw Refuse.Field("an object", "named by its number or id", "");
        }
    }
}
