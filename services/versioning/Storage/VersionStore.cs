namespace Plm.Versioning.Storage;

/// <summary>Live versions. Each list has a master's versions together, the latest last.</summary>
internal static class VersionStore
{
    /// <summary>Whose working copies a call sees. A service decides on what is checked in.</summary>
    public static string? Viewer(this Call call) => call.IsService ? null : call.User;

    /// <summary>All versions of some masters as they are checked in, but for the viewer's own working copies.</summary>
    public static Task<List<Version>> LoadAsync(
        Session session, IEnumerable<MasterId> masterIds, string? viewer = null) => QueryAsync(session, $"""
        m.id = {Sql.AnyOf(masterIds.Values())} AND v.delete_time IS NULL
        AND i.id = CASE WHEN v.checked_out_by = {viewer ?? ""} THEN v.working_iteration_id ELSE v.iteration_id END
        """);

    /// <summary>The same versions as they are now, in the same order.</summary>
    public static async Task<List<Version>> ReloadAsync(
        Session session, IReadOnlyCollection<VersionSummary> versions, string? viewer = null)
    {
        var fresh = await LoadAsync(session, versions.Select(version => version.MasterId), viewer);
        var byId = fresh.ToDictionary(version => version.Id);
        return [.. versions.Select(version => byId[version.Id])];
    }

    /// <summary>Versions as they are at some of their iterations.</summary>
    public static Task<List<Version>> AtIterationsAsync(Session session, IEnumerable<IterationId> ids) =>
        IterationsAsync(session, $"i.id = ANY({ids.Values()})");

    /// <summary>The same for ids that a user gave, who must not be shown another's working copy.</summary>
    public static Task<List<Version>> AtVisibleIterationsAsync(Session session, IEnumerable<IterationId> ids) =>
        IterationsAsync(
            session,
            $"i.id = ANY({ids.Values()}) AND (i.number IS NOT NULL OR v.checked_out_by = {session.Call.User})");

    /// <summary>The checked-in iterations of some versions, oldest first, the retired ones included.</summary>
    public static Task<List<Version>> HistoryAsync(Session session, IEnumerable<Version> versions) =>
        IterationsAsync(session, $"i.version_id = ANY({versions.VersionIds()}) AND i.number IS NOT NULL");

    /// <summary>The iterations of some masters that a baseline holds.</summary>
    public static Task<List<Version>> HeldAsync(Session session, long baselineId, IEnumerable<MasterId> masterIds) =>
        IterationsAsync(session, $"""
            i.id IN (SELECT iteration_id FROM baseline_members
              WHERE baseline_id = {baselineId} AND until IS NULL AND master_id = ANY({masterIds.Values()}))
            """);

    /// <summary>The latest view versions whose upstream has moved on, in one view or in all.</summary>
    public static Task<List<Version>> OutOfDateAsync(Session session, ViewName? view) => IterationsAsync(session, $"""
        v.upstream_id <> 0 AND v.one_off_of = 0 AND NOT v.set_aside AND m.sandbox = '' AND i.id = v.iteration_id
        AND {view?.Text ?? ""} IN ('', v.view) AND i.upstream_iteration_id <> {VersionQuery.CurrentUpstream}
        AND NOT EXISTS (SELECT FROM versions later WHERE later.master_id = m.id AND later.view = v.view
          AND later.revision_order > v.revision_order AND later.delete_time IS NULL)
        """);

    public static async Task InsertAsync(Session session, List<Version> versions)
    {
        await session.ExecuteAsync($"""
            INSERT INTO versions (id, master_id, iteration_id, revision, revision_order, series, one_off_of, view,
              upstream_id, original_id, state, phase, template, lifecycle, iteration, owner, create_time)
            SELECT *, 1, {session.Call.User}, {session.Now}
            FROM unnest({versions.VersionIds()}, {versions.MasterIds()}, {versions.IterationIds()},
              {versions.Column(v => v.Revision.Text)}, {versions.Column(v => v.RevisionOrder)},
              {versions.Column(v => v.Series)}, {versions.Column(v => v.OneOffOf.OrZero())},
              {versions.Column(v => v.View?.Text ?? "")}, {versions.Column(v => v.UpstreamId.OrZero())},
              {versions.Column(v => v.OriginalId.OrZero())},
              {StampStore.LifecycleColumns(versions.ConvertAll(v => v.Lifecycle))})
            """);
        await StampStore.RecordHistoryAsync(session, versions.VersionIds());
    }

    /// <summary>Gives versions new etags, so that no decision that was based on them can commit.</summary>
    public static Task TouchAsync(Session session, IEnumerable<VersionSummary> versions) =>
        session.ExecuteAsync($"UPDATE versions SET etag = etag + 1 WHERE id = ANY({versions.VersionIds()})");

    /// <summary>The rows stay, for questions about the past.</summary>
    public static Task DeleteAsync(Session session, List<Version> versions) =>
        session.ExecuteAsync(
            $"UPDATE versions SET delete_time = {session.Now} WHERE id = ANY({versions.VersionIds()})");

    private static Task<List<Version>> IterationsAsync(Session session, Sql condition) =>
        QueryAsync(session, $"i.version_id = v.id AND v.delete_time IS NULL AND {condition}");

    private static Task<List<Version>> QueryAsync(Session session, Sql condition) => VersionQuery.RunAsync(
        session,
        $"""
        m.number, m.name, v.lifecycle, v.checked_out_by,
        ARRAY(SELECT stamp FROM effectivities e WHERE e.version_id = v.id AND until IS NULL ORDER BY kind, context_id)
        """,
        condition);
}
