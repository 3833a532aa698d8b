namespace Plm.Versioning.Storage;

/// <summary>
/// The cache as one snapshot may use it. The arrays that it gives are shared, and must not be changed.
/// </summary>
/// <param name="session">The snapshot's session.</param>
/// <param name="snapshot">The snapshot.</param>
/// <param name="generation">The entries.</param>
/// <param name="viewer">The user whose working copies are shown, if any.</param>
/// <param name="workingCopies">That user's working copies, with their masters. They are never cached.</param>
internal sealed class CacheReader(
    Session session,
    Snapshot snapshot,
    CacheGeneration generation,
    string? viewer,
    Dictionary<IterationId, MasterId> workingCopies)
{
    /// <summary>Each part's live revisions outside sandboxes, the latest last.</summary>
    public async Task<List<VersionSummary[]>> PartsAsync(MasterId[] ids)
    {
        var (parts, missing) = generation.FindParts(ids, snapshot);
        var loaded = await SummaryStore.LoadAsync(session, missing);
        generation.KeepParts(loaded, snapshot);
        parts.AddRange(loaded);
        return workingCopies.Count == 0 ? parts : await WithWorkingCopiesAsync(parts);
    }

    public async Task<Dictionary<IterationId, Line[]>> LinesAsync(IterationId[] ids)
    {
        var lines = generation.FindLines(Array.FindAll(ids, id => !workingCopies.ContainsKey(id)));
        var missing = Array.FindAll(ids, id => !lines.ContainsKey(id));
        if (missing.Length == 0)
        {
            return lines;
        }

        var loaded = await LineStore.LoadAsync(session, missing);
        generation.KeepLines(loaded.Where(one => !workingCopies.ContainsKey(one.Key)));
        foreach (var (id, own) in loaded)
        {
            lines[id] = own;
        }

        return lines;
    }

    private async Task<List<VersionSummary[]>> WithWorkingCopiesAsync(List<VersionSummary[]> parts)
    {
        var held = workingCopies.Values.ToHashSet();
        held.IntersectWith(parts.Select(revisions => revisions[0].MasterId));
        if (held.Count == 0)
        {
            return parts;
        }

        var own = await VersionStore.LoadAsync(session, held, viewer);
        return
        [
            .. parts.Where(revisions => !held.Contains(revisions[0].MasterId)),
            .. own.GroupBy(version => version.MasterId).Select(revisions => revisions.ToArray<VersionSummary>()),
        ];
    }
}
