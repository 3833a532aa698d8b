using Plm.Versioning.Storage;

namespace Plm.Versioning.Resolving;

/// <summary>The present, from the cache.</summary>
internal sealed class CachedSource(Session session, CacheReader cache) : VersionSource(session)
{
    public override Task<List<VersionSummary[]>> PartsAsync(MasterId[] ids) => cache.PartsAsync(ids);

    public override Task<Dictionary<IterationId, Line[]>> LinesAsync(IterationId[] ids) => cache.LinesAsync(ids);
}
