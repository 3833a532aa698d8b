namespace Plm.Versioning.Iterations;

/// <summary>What some iterations were copied from and have merged in, back to the first.</summary>
internal sealed class Lineage(Dictionary<long, Lineage.Step> steps)
{
    public static async Task<Lineage> LoadAsync(Session session, long[] iterationIds)
    {
        var steps = await session.QueryAsync(
            $"""
            WITH RECURSIVE lineage (id) AS (
              SELECT unnest({iterationIds}) UNION SELECT unnest(ancestor_ids) FROM lineage JOIN iterations USING (id))
            SELECT id, version_id, ancestor_ids, check_in_time,
              CASE retired WHEN 'rolled-back' THEN retire_time END AS rollback_time
            FROM lineage JOIN iterations USING (id)
            """,
            row => new Step(
                row.Id("id"),
                row.Id("version_id"),
                row.Get<long[]>("ancestor_ids"),
                row.Get<DateTime?>("check_in_time"),
                row.Get<DateTime?>("rollback_time")));
        return new(steps.ToDictionary(step => step.Id));
    }

    /// <summary>Whether one version's latest iteration has all of another's, its rollbacks included.</summary>
    public bool Descends(long iterationId, long ancestorId) => MergeBase(iterationId, ancestorId) == ancestorId;

    /// <summary>
    /// Where a merge of two versions' latest iterations starts: the newest that both have had. One that was rolled back
    /// counts while one side still builds on it and the other has gone back, so that the way back is a change.
    /// </summary>
    public long MergeBase(long oursId, long theirsId)
    {
        var (ours, theirs) = (Of(oursId), Of(theirsId));
        bool IsShared(Step step) => (HasUndone(oursId, ours, step), HasUndone(theirsId, theirs, step)) switch
        {
            (false, false) => ours.Contains(step) && theirs.Contains(step),
            (true, false) => theirs.Contains(step),
            (false, true) => ours.Contains(step),
            (true, true) => false,
        };

        return ours.Union(theirs).Where(IsShared).Select(step => step.Id).DefaultIfEmpty().Max();
    }

    /// <summary>A side knows of a rollback if it is that version, or has taken from that version since.</summary>
    private bool HasUndone(long latestId, HashSet<Step> side, Step undone) =>
        undone.RollbackTime is { } time
        && (steps[latestId].VersionId == undone.VersionId
            || side.Where(step => step.CheckInTime > time).SelectMany(step => step.ParentIds)
                .Any(id => steps[id].VersionId == undone.VersionId));

    private HashSet<Step> Of(long iterationId)
    {
        var (found, waiting) = (new HashSet<Step>(), new Stack<long>([iterationId]));
        while (waiting.TryPop(out var id))
        {
            if (steps.TryGetValue(id, out var step) && found.Add(step))
            {
                Array.ForEach(step.ParentIds, waiting.Push);
            }
        }

        return found;
    }

    internal sealed record Step(
        long Id, long VersionId, long[] ParentIds, DateTime? CheckInTime, DateTime? RollbackTime);
}
