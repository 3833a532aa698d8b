using Plm.Versioning.Sandboxes;

namespace Plm.Versioning.Objects;

internal static class VersionStore
{
    /// <summary>The latest iteration in the nearest view above that of the version <c>v</c> that has any.</summary>
    public static readonly Sql CurrentUpstream = $"""
        (SELECT u.iteration_id FROM versions u JOIN views ON views.name = v.view AND u.view = ANY(ancestors)
         WHERE u.master_id = v.master_id AND u.delete_time IS NULL
         ORDER BY array_position(ancestors, u.view), u.revision_order DESC LIMIT 1)
        """;

    /// <summary>All versions of some masters, the latest last. A viewer sees their own working copies.</summary>
    public static Task<List<ObjectVersion>> LoadAsync(Session session, IEnumerable<long> masterIds, string viewer) =>
        QueryAsync(session, $"""
            m.id = {Sql.AnyOf(masterIds.ToArray())} AND v.delete_time IS NULL
            AND i.id = CASE WHEN v.checked_out_by = {viewer} THEN v.working_iteration_id ELSE v.iteration_id END
            """);

    /// <summary>Live versions with the content of their iterations that meet a condition on <c>i</c>.</summary>
    public static Task<List<ObjectVersion>> IterationsAsync(Session session, Sql condition) =>
        QueryAsync(session, $"i.version_id = v.id AND v.delete_time IS NULL AND {condition}");

    /// <summary>The checked-in iterations of some versions, oldest first, the retired ones included.</summary>
    public static Task<List<ObjectVersion>> HistoryAsync(Session session, IEnumerable<ObjectVersion> versions) =>
        IterationsAsync(session, $"i.version_id = ANY({versions.Column(v => v.Id)}) AND i.number IS NOT NULL");

    /// <summary>
    /// The ids of the masters that references name. Locks are taken in id order, so writes cannot deadlock.
    /// </summary>
    public static Task<List<long>> FindMastersAsync(
        Session session, IReadOnlyCollection<ObjectRef> references, bool forWrite)
    {
        var keys = references.Where(r => r.HasNumber)
            .SelectMany(r => new[] { VersionIndex.KeyOf(r.Number), VersionIndex.KeyOf(r.Number, r.Sandbox) })
            .Distinct()
            .ToArray();
        var versionIds = references.Where(r => r.HasId).Column(r => r.Id);
        var masterIds = references.Where(r => r.HasMasterId).Column(r => r.MasterId);
        Sql named = (keys, versionIds, masterIds) switch
        {
            (_, [], []) => Sql.Of($"number_key = {Sql.AnyOf(keys)}"),
            ([], [var only], []) => Sql.Of($"id = (SELECT master_id FROM versions WHERE id = {only})"),
            _ => Sql.Of($"""
                id IN (
                  SELECT id FROM masters WHERE number_key = ANY({keys})
                  UNION ALL SELECT unnest({masterIds})
                  UNION ALL SELECT master_id FROM versions WHERE id = ANY({versionIds}))
                """),
        };
        return session.QueryAsync(
            $"""
            SELECT id FROM masters WHERE {named} ORDER BY id {(forWrite ? Sql.Of($"FOR NO KEY UPDATE") : Sql.Of($""))}
            """,
            row => row.Id("id"));
    }

    /// <summary>The same versions after a write, in the same order.</summary>
    public static async Task<List<ObjectVersion>> ReloadAsync(
        Session session, IReadOnlyCollection<ObjectVersion> versions, string viewer)
    {
        var fresh = (await LoadAsync(session, versions.Select(v => v.MasterId), viewer)).ToDictionary(v => v.Id);
        return [.. versions.Select(version => fresh[version.Id])];
    }

    public static Task TouchAsync(Session session, IEnumerable<ObjectVersion> versions) =>
        session.ExecuteAsync($"UPDATE versions SET etag = etag + 1 WHERE id = ANY({versions.Column(v => v.Id)})");

    private static Task<List<ObjectVersion>> QueryAsync(Session session, Sql condition) => SelectAsync(
        session,
        $"""
        m.number, m.name, v.lifecycle, v.checked_out_by,
        ARRAY(SELECT stamp FROM effectivities e WHERE e.version_id = v.id AND until IS NULL ORDER BY kind, context_id)
        """,
        condition);

    /// <param name="session">The session.</param>
    /// <param name="changing">What changes over time: number, name, stamp, holder and effectivity stamps.</param>
    /// <param name="condition">
    /// Chooses among masters <c>m</c> and versions <c>v</c>, and joins iterations <c>i</c> by one comparison. With two,
    /// the planner expects a single row, and may then scan the masters once for each.
    /// </param>
    public static Task<List<ObjectVersion>> SelectAsync(Session session, Sql changing, Sql condition) =>
        session.QueryAsync(
        $"""
        SELECT v.id, v.master_id, v.revision, v.revision_order, v.series, v.one_off_of, v.owner, v.etag, v.indicators,
          v.view, v.upstream_id, i.upstream_iteration_id, m.sandbox, m.original_master_id, v.original_id,
            v.end_time IS NOT NULL AS terminal, CASE WHEN v.upstream_id <> 0 THEN {CurrentUpstream} END AS upstream_now,
            EXISTS (SELECT FROM versions copy WHERE copy.original_id = v.id AND copy.original_id <> 0
                AND copy.end_time IS NULL AND copy.delete_time IS NULL) AS sandboxed,
            CASE m.original_master_id WHEN 0 THEN m.domain_id
                ELSE (SELECT domain_id FROM masters WHERE id = m.original_master_id) END AS domain_id,
            m.type, m.inherits_domain, t.path AS type_path, f.path AS folder, f.container,
          i.id AS iteration_id, coalesce(i.number, v.iteration) AS iteration, i.number IS NULL AS working_copy,
          i.base_iteration_id, i.attributes, i.author, i.note, i.check_in_time, i.retired, changing.*
        FROM masters m
        JOIN types t ON t.name = m.type
        JOIN folders f ON f.id = m.folder_id
        JOIN versions v ON v.master_id = m.id
        CROSS JOIN iterations i,
        LATERAL (SELECT {changing}) AS changing (number, name, lifecycle, checked_out_by, effectivities)
        WHERE {condition} AND (m.sandbox = ''
            OR EXISTS (SELECT FROM sandboxes s WHERE s.name = m.sandbox AND {SandboxStore.Admits(session.Call)}))
        ORDER BY m.id, v.upstream_id = 0, v.revision_order, i.number
        """,
        Read);

    private static ObjectVersion Read(Row row)
    {
        var lifecycle = row.Message("lifecycle", LifecycleStamp.Parser);
        var newer = row.Id("upstream_now") == row.Id("upstream_iteration_id") ? 0 : row.Id("upstream_now");
        return new ObjectVersion
        {
            Id = row.Id("id"),
            MasterId = row.Id("master_id"),
            Number = row.Text("number"),
            Name = row.Text("name"),
            Type = row.Text("type"),
            TypePath = { row.Get<string[]>("type_path") },
            Revision = row.Text("revision"),
            RevisionOrder = row.Get<int>("revision_order"),
            Series = row.Text("series"),
            OneOffOf = row.Id("one_off_of"),
            View = row.Text("view"),
            UpstreamId = row.Id("upstream_id"),
            UpstreamIterationId = row.Id("upstream_iteration_id"),
            OutOfDate = newer != 0,
            NewerUpstreamIterationId = newer,
            Sandbox = row.Text("sandbox"),
            OriginalId = row.Id("original_id"),
            OriginalMasterId = row.Id("original_master_id"),
            Terminal = row.Flag("terminal"),
            Sandboxed = row.Flag("sandboxed"),
            Iteration = row.Get<int>("iteration"),
            IterationId = row.Id("iteration_id"),
            BaseIterationId = row.Id("base_iteration_id"),
            State = lifecycle.State,
            Lifecycle = lifecycle,
            Effectivities =
                { row.Get<byte[][]>("effectivities").Select(one => EffectivityStamp.Parser.ParseFrom(one)) },
            CheckedOutBy = row.Text("checked_out_by"),
            WorkingCopy = row.Flag("working_copy"),
            Owner = row.Text("owner"),
            DomainId = row.Id("domain_id"),
            InheritsDomain = row.Flag("inherits_domain"),
            Folder = row.Text("folder"),
            Container = row.Text("container"),
            Attributes = { new AttributeSet(row.Text("attributes")).ToDictionary() },
            Author = row.Text("author"),
            Note = row.Text("note"),
            CheckInTime = row.Time("check_in_time"),
            Retired = row.Text("retired"),
            Indicators = { row.Get<string[]>("indicators") },
            Etag = $"{row.Id("id")}-{row.Id("etag")}",
        };
    }
}
