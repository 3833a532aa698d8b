namespace Plm.Versioning.Storage;

/// <summary>The one query that loads whole versions, now or as they were.</summary>
internal static class VersionQuery
{
    /// <summary>The latest iteration in the nearest view above that of the version <c>v</c> that has any.</summary>
    public static readonly Sql CurrentUpstream = $"""
        (SELECT u.iteration_id FROM versions u JOIN views ON views.name = v.view AND u.view = ANY(ancestors)
         WHERE u.master_id = v.master_id AND u.delete_time IS NULL AND NOT u.set_aside
         ORDER BY array_position(ancestors, u.view), u.revision_order DESC LIMIT 1)
        """;

    /// <summary>Each master's versions come together, the latest last. Others' sandboxes are left out.</summary>
    /// <param name="session">The session.</param>
    /// <param name="changing">What changes over time: number, name, stamp, holder and effectivity stamps.</param>
    /// <param name="condition">
    /// Chooses among masters <c>m</c> and versions <c>v</c>, and joins iterations <c>i</c> by one comparison. With two,
    /// the planner expects a single row, and may then scan the masters once for each.
    /// </param>
    public static Task<List<Version>> RunAsync(Session session, Sql changing, Sql condition)
    {
        var stamps = new StampDecoder();
        return session.QueryAsync(
            $"""
            SELECT v.id, v.master_id, v.revision, v.revision_order, v.series, v.one_off_of, v.owner, v.etag,
              v.indicators, v.view, v.upstream_id, v.original_id, v.end_time IS NOT NULL AS terminal,
              v.change_id, v.set_aside,
              CASE WHEN v.upstream_id <> 0 THEN {CurrentUpstream} END AS upstream_now,
              EXISTS (SELECT FROM versions copy WHERE copy.original_id = v.id AND copy.original_id <> 0
                AND copy.end_time IS NULL AND copy.delete_time IS NULL) AS sandboxed,
              CASE m.original_master_id WHEN 0 THEN m.domain_id
                ELSE (SELECT domain_id FROM masters WHERE id = m.original_master_id) END AS domain_id,
              m.sandbox, m.original_master_id, m.inherits_domain, f.path AS folder, f.container, f.configured_as,
              coalesce(m.former_type_path, t.path) AS type_path,
              i.id AS iteration_id, coalesce(i.number, v.iteration) AS iteration, i.number IS NULL AS working_copy,
              i.base_iteration_id, i.upstream_iteration_id, i.attributes, i.author, i.note, i.check_in_time, i.retired,
              changing.*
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
            row => Read(row, stamps));
    }

    private static Version Read(Row row, StampDecoder stamps)
    {
        var id = row.VersionId("id");
        var upstreamTaken = IterationId.OrNone(row.Id("upstream_iteration_id"));
        var upstreamNow = IterationId.OrNone(row.Id("upstream_now"));
        var newerUpstream = upstreamNow == upstreamTaken ? null : upstreamNow;
        return new Version
        {
            Id = id,
            Master = ReadMaster(row),
            Filing = new(row.Text("folder"), row.Text("container"), row.Flag("inherits_domain"))
            {
                ConfiguredAs = row.Text("configured_as"),
            },
            Revision = new(row.Text("revision")),
            RevisionOrder = row.Get<int>("revision_order"),
            Series = row.Text("series"),
            OneOffOf = VersionId.OrNone(row.Id("one_off_of")),
            View = ViewName.OrNone(row.Text("view")),
            UpstreamId = VersionId.OrNone(row.Id("upstream_id")),
            UpstreamIterationId = upstreamTaken,
            NewerUpstreamIterationId = newerUpstream,
            IsOutOfDate = newerUpstream is not null,
            OriginalId = VersionId.OrNone(row.Id("original_id")),
            IsTerminal = row.Flag("terminal"),
            NoticeId = VersionId.OrNone(row.Id("change_id")),
            IsSetAside = row.Flag("set_aside"),
            HasSandboxCopies = row.Flag("sandboxed"),
            Owner = row.Text("owner"),
            Etag = Version.EtagOf(id, row.Id("etag")),
            Lifecycle = stamps.Lifecycle(row.Get<byte[]>("lifecycle")),
            Ranges = Array.ConvertAll(row.Get<byte[][]>("effectivities"), stamps.Ranges),
            Indicators = row.Get<string[]>("indicators"),
            CheckedOutBy = row.IsNull("checked_out_by") ? null : row.Text("checked_out_by"),
            IterationId = row.IterationId("iteration_id"),
            Iteration = row.Get<int>("iteration"),
            IsWorkingCopy = row.Flag("working_copy"),
            BaseIterationId = IterationId.OrNone(row.Id("base_iteration_id")),
            Attributes = new(row.Text("attributes")),
            Author = row.Text("author"),
            Note = row.Text("note"),
            CheckInTime = row.Get<DateTimeOffset?>("check_in_time"),
            Retired = row.IsNull("retired") ? null : new(row.Text("retired")),
        };
    }

    private static Master ReadMaster(Row row) => new(
        row.MasterId("master_id"),
        new PartNumber(row.Text("number")),
        row.Text("name"),
        new TypePath(row.Get<string[]>("type_path")),
        row.Id("domain_id"))
    {
        Sandbox = SandboxName.OrNone(row.Text("sandbox")),
        OriginalId = MasterId.OrNone(row.Id("original_master_id")),
    };
}
