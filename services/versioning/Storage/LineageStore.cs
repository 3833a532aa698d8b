namespace Plm.Versioning.Storage;

/// <summary>What iterations were copied from and have merged in.</summary>
internal static class LineageStore
{
    public static async Task<Lineage> LoadAsync(Session session, IEnumerable<IterationId> ids) =>
        new(await session.QueryAsync(
            $"""
            WITH RECURSIVE lineage (id) AS (
              SELECT unnest({ids.Values()}) UNION SELECT unnest(ancestor_ids) FROM lineage JOIN iterations USING (id))
            SELECT id, version_id, ancestor_ids, check_in_time,
              CASE retired WHEN {Retired.RolledBack.Text} THEN retire_time END AS rollback_time
            FROM lineage JOIN iterations USING (id)
            """,
            row => new Lineage.Step(
                row.IterationId("id"),
                row.VersionId("version_id"),
                Array.ConvertAll(row.Get<long[]>("ancestor_ids"), id => new IterationId(id)),
                row.Get<DateTime?>("check_in_time"),
                row.Get<DateTime?>("rollback_time"))));

    /// <summary>When each version last got another latest iteration.</summary>
    public static Task<List<(VersionId Id, DateTime Time)>> LastEditsAsync(Session session, long[] versionIds) =>
        session.QueryAsync(
            $"""
            SELECT version_id,
              max(CASE retired WHEN {Retired.RolledBack.Text} THEN retire_time ELSE check_in_time END) AS time
            FROM iterations WHERE version_id = ANY({versionIds}) AND number IS NOT NULL GROUP BY version_id
            """,
            row => (row.VersionId("version_id"), row.Get<DateTime>("time")));

    /// <summary>Those of the versions that have ever been released, even if they were deleted since.</summary>
    public static async Task<HashSet<VersionId>> SealedAmongAsync(Session session, IEnumerable<VersionId> ids)
    {
        var rows = await session.QueryAsync(
            $"SELECT id, lifecycle FROM versions WHERE id = ANY({ids.Values()})",
            row => (Id: row.VersionId("id"), row.Message("lifecycle", Common.V1.LifecycleStamp.Parser).Sealed));
        return [.. rows.Where(row => row.Sealed).Select(row => row.Id)];
    }

    /// <summary>
    /// Makes working copies follow their versions' latest iterations, whatever they were copied from.
    /// </summary>
    public static Task FollowLatestAsync(Session session, List<Version> copies) => session.ExecuteAsync($"""
        UPDATE iterations SET ancestor_ids = ARRAY[v.iteration_id]
        FROM versions v WHERE v.id = ANY({copies.VersionIds()}) AND iterations.id = v.working_iteration_id
        """);

    /// <summary>
    /// The sources become ancestors. A view version also moves its upstream on to one from a view above, unless that is
    /// a one-off, or lies behind what it has taken in before: in an earlier revision, or in a view further up.
    /// From a source in its own view it takes that one's upstream, if that is a later revision.
    /// </summary>
    public static Task RecordMergesAsync(Session session, List<Version> copies, List<Version> sources) =>
        session.ExecuteAsync($"""
            UPDATE iterations draft SET ancestor_ids = ancestor_ids || source.iteration_id,
              upstream_iteration_id = coalesce(
                (SELECT source.iteration_id
                 FROM iterations taken JOIN versions former ON former.id = taken.version_id
                 JOIN views own ON own.name = merge.view JOIN views origin ON origin.name = source.view
                 WHERE taken.id = draft.upstream_iteration_id
                   AND source.view = ANY(own.ancestors) AND source.revision_order > 0
                   AND (former.view = source.view AND former.revision_order <= source.revision_order
                     OR former.view = ANY(origin.ancestors) OR former.delete_time IS NOT NULL)),
                (SELECT theirs.id
                 FROM iterations taken JOIN versions former ON former.id = taken.version_id,
                   iterations merged JOIN iterations theirs ON theirs.id = merged.upstream_iteration_id
                   JOIN versions later ON later.id = theirs.version_id
                 WHERE taken.id = draft.upstream_iteration_id AND merged.id = source.iteration_id
                   AND source.view = merge.view AND later.view = former.view
                   AND later.revision_order > former.revision_order),
                upstream_iteration_id)
            FROM unnest({copies.IterationIds()}, {copies.Column(c => c.View?.Text ?? "")}, {sources.VersionIds()})
              AS merge (id, view, source_id)
            JOIN versions source ON source.id = merge.source_id
            WHERE draft.id = merge.id
            """);

    /// <summary>New view versions descend from their upstream, and from the view's previous version if any.</summary>
    public static Task RecordBranchesAsync(
        Session session, List<(IterationId First, IterationId Upstream, IterationId? Previous)> branches) =>
        session.ExecuteAsync($"""
            UPDATE iterations
            SET upstream_iteration_id = upstream, ancestor_ids = array_remove(ARRAY[upstream, previous], 0)
            FROM unnest({branches.Column(b => b.First.Value)}, {branches.Column(b => b.Upstream.Value)},
              {branches.Column(b => b.Previous.OrZero())}) AS branch (id, upstream, previous)
            WHERE iterations.id = branch.id
            """);
}
