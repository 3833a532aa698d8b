namespace Plm.Versioning.Storage;

/// <summary>
/// Keeps, between reads, what resolving needs to know of each part's revisions. Triggers note which transaction touched
/// which master. An entry serves a snapshot only if every such transaction had ended before both that snapshot and the
/// entry's own, so an answer is always the one that the database would give.
/// </summary>
internal sealed class RevisionCache(Limits limits)
{
    /// <summary>Touches are kept for longer than this, so none is missed between two looks.</summary>
    public static readonly TimeSpan LongestPause = TimeSpan.FromMinutes(10);

    private CacheGeneration? _current;

    /// <summary>Learns what has been touched, as far as the session's snapshot sees.</summary>
    /// <param name="session">A read in one snapshot.</param>
    /// <param name="viewer">The user whose working copies are to be shown, if any.</param>
    public async Task<CacheReader> OpenAsync(Session session, string? viewer = null)
    {
        var snapshot = await TouchStore.SnapshotAsync(session);
        var generation = _current;
        if (generation is null || generation.IsSpent(snapshot))
        {
            generation = new(snapshot, limits.CachedRevisions);
            _current = generation;
        }

        generation.Learn(await TouchStore.SinceAsync(session, generation.Watermark), snapshot);
        var workingCopies = viewer is null ? [] : await IterationStore.WorkingCopiesOfAsync(session, viewer);

        // A snapshot from before the generation began could miss touches, so it works with one of its own.
        var usable = generation.BeganBefore(snapshot) ? generation : new(snapshot, limits.CachedRevisions);
        return new CacheReader(session, snapshot, usable, viewer, workingCopies);
    }
}
