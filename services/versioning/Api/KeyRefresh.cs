using Plm.Versioning.Editing;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;

namespace Plm.Versioning.Api;

/// <summary>Tells a client whether what it holds under some keys is still current.</summary>
internal sealed class KeyRefresh(Finder finder, Presenter presenter, Limits limits)
{
    public async Task<List<Refreshed>> JudgeAsync(Session session, IReadOnlyList<Key> keys)
    {
        limits.CheckObjects(keys.Count);
        if (keys.Any(key => new[] { key.VersionId, key.IterationId, key.MasterId }.Count(id => id != 0) != 1))
        {
            throw Refuse.Invalid("A key has one id: of a version, an iteration or a master.");
        }

        var iterations = await VersionStore.AtVisibleIterationsAsync(
            session, keys.Select(key => IterationId.OrNone(key.IterationId)).OfType<IterationId>());
        var references = keys.Select(ReferenceOf).OfType<VersionRef>()
            .Union(iterations.Select(iteration => VersionRef.To(iteration.Id)));
        var found = await finder.FindAsync(session, [.. references]);
        var index = new RefIndex<Version>(found.AllRevisions);

        var shown = await presenter.ShowAsync(session, [.. iterations, .. found.Named]);
        var byIteration = shown[..iterations.Count].ToDictionary(iteration => iteration.IterationId);
        var current = shown[iterations.Count..].ToDictionary(version => version.Id);

        ObjectVersion? NamedBy(Key key) => ReferenceOf(key) is { } reference
            ? current.GetValueOrDefault(index.Find(reference)?.Id.Value ?? 0)
            : byIteration.GetValueOrDefault(key.IterationId);

        return [.. keys.Select(key => Judge(key, NamedBy(key), current))];
    }

    /// <summary>Null for the key of an iteration.</summary>
    private static VersionRef? ReferenceOf(Key key) => key switch
    {
        { VersionId: not 0 } => VersionRef.To(new VersionId(key.VersionId)),
        { MasterId: not 0 } => VersionRef.To(new MasterId(key.MasterId)),
        _ => null,
    };

    /// <summary>What the caller may no longer read counts as deleted.</summary>
    private static Refreshed Judge(Key key, ObjectVersion? named, Dictionary<long, ObjectVersion> readable)
    {
        if (named is null || !readable.TryGetValue(named.Id, out var current))
        {
            return new() { Freshness = Freshness.Deleted };
        }

        var isCurrent = named.IterationId == current.IterationId && (key.Etag.Length == 0 || key.Etag == current.Etag);
        return new() { Freshness = isCurrent ? Freshness.Current : Freshness.Stale, Object = named, Current = current };
    }
}
