namespace Plm.Versioning.Objects;

/// <summary>The versions that some references name, with the other revisions of their objects.</summary>
internal sealed record Found(List<ObjectVersion> Named, ILookup<long, ObjectVersion> Revisions);

/// <summary>Turns references into versions, and treats what the caller may not read as missing.</summary>
internal sealed class Finder(AccessGate gate, Limits limits)
{
    /// <summary>Whose working copies a call sees. A service decides on what is checked in.</summary>
    public static string ViewerOf(Call call) => call.IsService ? "" : call.User;

    public Task<Found> ReadAsync(
        Session session, IReadOnlyCollection<ObjectRef> references, bool allowMissing = false) =>
        FindAsync(session, references, forWrite: false, allowMissing);

    public async Task<ObjectVersion> ReadOneAsync(Session session, ObjectRef? reference) =>
        (await ReadAsync(session, [reference ?? new ObjectRef()])).Named[0];

    /// <summary>Locks the objects until the transaction ends, and refuses outdated etags.</summary>
    public Task<Found> LockAsync(Session session, IReadOnlyCollection<ObjectRef> references) => references.Count > 0
        ? FindAsync(session, references, forWrite: true, allowMissing: false)
        : throw Refuse.Invalid("Name at least one object.");

    /// <summary>The numbers of those masters whose latest version the caller may read.</summary>
    public async Task<Dictionary<long, string>> ReadableNumbersAsync(Session session, IEnumerable<long> masterIds)
    {
        if (masterIds.Distinct().ToList() is not { Count: > 0 } ids)
        {
            return [];
        }

        var versions = await VersionStore.LoadAsync(session, ids, viewer: "");
        var latest = versions.GroupBy(version => version.MasterId).Column(revisions => revisions.Last());
        var readable = await gate.FilterAsync(session.Call, Permissions.Read, latest);
        return readable.ToDictionary(version => version.MasterId, version => version.Number);
    }

    /// <summary>Completes versions for an answer.</summary>
    public async Task<List<ObjectVersion>> PresentAsync(Session session, List<ObjectVersion> versions)
    {
        var stamps = versions.SelectMany(version => version.Effectivities)
            .Where(stamp => stamp.ContextId != 0).ToList();
        var numbers = await ReadableNumbersAsync(session, stamps.Select(stamp => stamp.ContextId));
        stamps.ForEach(stamp => stamp.Context = numbers.GetValueOrDefault(stamp.ContextId, ""));
        return versions;
    }

    private async Task<Found> FindAsync(
        Session session, IReadOnlyCollection<ObjectRef> references, bool forWrite, bool allowMissing)
    {
        limits.CheckObjects(references.Count);
        if (references.Any(reference => reference is { Id: 0, MasterId: 0 } && reference.Number.Trim().Length == 0))
        {
            throw Refuse.Field("an object", "named by its number or id", "");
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
                throw Refuse.Missing(reference);
            }

            if (forWrite && reference.Etag.Length > 0 && reference.Etag != version.Etag)
            {
                throw Refuse.Stale(version, reference.Etag);
            }
        }

        return new Found(readable, versions.ToLookup(version => version.MasterId));
    }
}
