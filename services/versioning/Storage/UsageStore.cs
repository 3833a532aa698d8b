namespace Plm.Versioning.Storage;

/// <summary>A version whose latest iteration names a master, on a line or in a link.</summary>
internal sealed record Usage(MasterId UsedId, VersionId UserId, MasterId UserMasterId, bool IsLink);

/// <summary>Looks from objects to what names them.</summary>
internal static class UsageStore
{
    /// <summary>The masters that have ever had a line with one of these as its child or substitute.</summary>
    public static Task<List<MasterId>> PossibleParentsAsync(Session session, IEnumerable<MasterId> children) =>
        session.QueryAsync(
            $"""
            SELECT DISTINCT coalesce(nullif(original_master_id, 0), master_id) AS master_id
            FROM ({LinesNaming(children.Values())}) AS line JOIN iterations i ON i.id = line.iteration_id
            JOIN versions v ON v.id = i.version_id JOIN masters m ON m.id = v.master_id
            """,
            row => row.MasterId("master_id"));

    /// <summary>The uses of some masters outside sandboxes: as child or substitute, and if asked, in a link.</summary>
    public static Task<List<Usage>> UsesAsync(Session session, IEnumerable<MasterId> masters, bool withLinks)
    {
        var ids = masters.Values();
        return session.QueryAsync(
            $"""
            SELECT DISTINCT used, v.id, v.master_id, is_link FROM (
              SELECT *, false AS is_link FROM ({LinesNaming(ids)}) AS line
              UNION ALL SELECT document_id, iteration_id, true FROM links WHERE {withLinks} AND document_id = ANY({ids})
            ) AS use
            JOIN iterations i ON i.id = use.iteration_id
            JOIN versions v ON v.id = i.version_id AND v.iteration_id = i.id
            JOIN masters m ON m.id = v.master_id AND m.sandbox = ''
            ORDER BY v.id
            """,
            row => new Usage(
                row.MasterId("used"), row.VersionId("id"), row.MasterId("master_id"), row.Flag("is_link")));
    }

    /// <summary>
    /// The versions beside a document, in its sandbox or outside any, that link to this version of it.
    /// </summary>
    public static Task<List<(LinkKind Kind, VersionId OwnerId)>> LinksToAsync(Session session, Version document) =>
        session.QueryAsync(
            $"""
            SELECT kind, v.id FROM links JOIN iterations i ON i.id = iteration_id
            JOIN versions v ON v.id = i.version_id AND v.iteration_id = i.id
            JOIN masters m ON m.id = v.master_id AND m.sandbox = {document.Sandbox?.Text ?? ""} AND v.end_time IS NULL
            WHERE document_id = {document.IdentityId.Value} AND NOT v.set_aside
              AND document_version_id IN (0, {document.Id.Value}, {document.OriginalId.OrZero()})
            ORDER BY v.id, kind
            """,
            row => ((LinkKind)row.Get<int>("kind"), row.VersionId("id")));

    /// <summary>
    /// A live version that would be left naming something deleted: on a line, in a link, as the end item of a range,
    /// or as what it was branched from.
    /// </summary>
    /// <param name="session">The session.</param>
    /// <param name="doomed">The versions that are to be deleted.</param>
    /// <param name="emptied">The masters that are then left with none.</param>
    public static async Task<(MasterId UsedId, VersionId UserId)?> FindDependantAsync(
        Session session, List<Version> doomed, IEnumerable<MasterId> emptied)
    {
        var versionIds = doomed.VersionIds();
        var masterIds = doomed.MasterIds();
        var emptiedIds = emptied.Values();
        var uses = await session.QueryAsync(
            $"""
            SELECT used, v.id FROM (
              {LinesNaming(emptiedIds)}
              UNION ALL SELECT document_id, iteration_id FROM links
                WHERE document_id = ANY({masterIds})
                  AND (document_id = ANY({emptiedIds}) OR document_version_id = ANY({versionIds}))
              UNION ALL SELECT context_id, iteration_id FROM effectivities JOIN versions ON id = version_id
                WHERE context_id = ANY({emptiedIds}) AND until IS NULL
              UNION ALL SELECT master_id, iteration_id FROM versions
                WHERE master_id = ANY({masterIds}) AND ARRAY[one_off_of, upstream_id] && {versionIds}
            ) AS use
            JOIN iterations i ON i.id = use.iteration_id
            JOIN versions v ON v.id = i.version_id AND i.id IN (v.iteration_id, v.working_iteration_id)
            WHERE v.delete_time IS NULL AND v.end_time IS NULL AND v.id <> ALL({versionIds}) LIMIT 1
            """,
            row => (row.MasterId("used"), row.VersionId("id")));
        return uses is [var use] ? use : null;
    }

    /// <summary>One of the iterations whose lines or links name something that has been deleted.</summary>
    public static async Task<Version?> FindNamingDeletedAsync(Session session, List<Version> iterations)
    {
        var ids = iterations.IterationIds();
        var broken = await session.ScalarAsync<long>($"""
            SELECT iteration_id FROM lines JOIN masters m ON m.id = ANY(child_id || substitute_ids)
            WHERE iteration_id = ANY({ids}) AND m.number_key IS NULL
            UNION ALL SELECT links.iteration_id FROM links JOIN masters m ON m.id = document_id
            LEFT JOIN versions v ON v.id = document_version_id
            WHERE links.iteration_id = ANY({ids}) AND (m.number_key IS NULL OR v.delete_time IS NOT NULL)
            """);
        return iterations.Find(iteration => iteration.IterationId.Value == broken);
    }

    /// <summary>
    /// The children and substitutes of some parts and of all below them, in the latest iteration and the working copy
    /// of every revision. Within a sandbox, its copies' lines count as well.
    /// </summary>
    public static async Task<ILookup<MasterId, MasterId>> ChildrenBelowAsync(
        Session session, IEnumerable<MasterId> tops, SandboxName? sandbox)
    {
        var owner = sandbox is not { } name ? Sql.Of($"part.id") : Sql.Of($"""
            ANY(part.id || ARRAY(SELECT id FROM masters WHERE original_master_id = part.id AND original_master_id <> 0
              AND sandbox = {name.Text} AND number_key IS NOT NULL))
            """);

        // OFFSET 0 keeps each step on the indexes, even when the statistics predate a large import.
        Sql children = $"""
            LATERAL (
              SELECT unnest(child_id || substitute_ids) AS child_id FROM versions
              JOIN lines ON lines.iteration_id = ANY(ARRAY[versions.iteration_id, working_iteration_id])
              WHERE master_id = {owner} AND delete_time IS NULL OFFSET 0) AS line
            """;
        var edges = await session.QueryAsync(
            $"""
            WITH RECURSIVE part (id) AS (SELECT unnest({tops.Values()}) UNION SELECT child_id FROM part, {children})
            SELECT DISTINCT id, child_id FROM part, {children}
            """,
            row => (Parent: row.MasterId("id"), Child: row.MasterId("child_id")));
        return edges.ToLookup(edge => edge.Parent, edge => edge.Child);
    }

    /// <summary>The same lines upwards: what uses some parts, and what uses all above them.</summary>
    public static async Task<ILookup<MasterId, MasterId>> ParentsAboveAsync(
        Session session, IEnumerable<MasterId> parts, SandboxName? sandbox)
    {
        Sql parents = $"""
            LATERAL (
              SELECT iteration_id FROM lines WHERE child_id = part.id
              UNION ALL SELECT iteration_id FROM lines
                WHERE substitute_ids <> ARRAY[]::bigint[] AND substitute_ids && ARRAY[part.id] OFFSET 0) AS line,
            LATERAL (
              SELECT coalesce(nullif(m.original_master_id, 0), m.id) AS parent_id FROM iterations i
              JOIN versions v ON v.id = i.version_id AND i.id IN (v.iteration_id, v.working_iteration_id)
              JOIN masters m ON m.id = v.master_id
              WHERE i.id = line.iteration_id AND v.delete_time IS NULL AND m.number_key IS NOT NULL
                AND m.sandbox IN ('', {sandbox?.Text ?? ""}) OFFSET 0) AS parent
            """;
        var edges = await session.QueryAsync(
            $"""
            WITH RECURSIVE part (id) AS (SELECT unnest({parts.Values()}) UNION SELECT parent_id FROM part, {parents})
            SELECT DISTINCT id, parent_id FROM part, {parents}
            """,
            row => (Child: row.MasterId("id"), Parent: row.MasterId("parent_id")));
        return edges.ToLookup(edge => edge.Child, edge => edge.Parent);
    }

    /// <summary>Those of some other end items that have ever been above or below one.</summary>
    public static Task<List<MasterId>> NestedWithAsync(Session session, MasterId endItem, List<MasterId> others) =>
        session.QueryAsync(
            $"""
            WITH RECURSIVE above (part_id, id) AS (
              SELECT id, id FROM unnest({others.Append(endItem).Values()}) AS id
              UNION SELECT part_id, v.master_id FROM above JOIN lines ON child_id = above.id
                JOIN iterations i ON i.id = lines.iteration_id JOIN versions v ON v.id = i.version_id)
            SELECT part_id AS id FROM above WHERE id = {endItem.Value}
            UNION SELECT id FROM above WHERE part_id = {endItem.Value} AND id = ANY({others.Values()})
            """,
            row => row.MasterId("id"));

    /// <summary>Selects the lines that have some parts as child or substitute, as used and iteration_id.</summary>
    private static Sql LinesNaming(long[] masterIds) => $"""
        SELECT child_id AS used, iteration_id FROM lines WHERE child_id = ANY({masterIds})
        UNION ALL SELECT used, iteration_id FROM lines, unnest(substitute_ids) AS used
          WHERE substitute_ids <> ARRAY[]::bigint[] AND substitute_ids && {masterIds} AND used = ANY({masterIds})
        """;
}
