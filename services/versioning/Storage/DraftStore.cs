namespace Plm.Versioning.Storage;

/// <summary>A draft's link that is to lead to another revision of the document that describes it.</summary>
internal sealed record Relink(VersionId OwnerId, MasterId DocumentId, VersionId DocumentVersionId);

/// <summary>Whose drafts versions are, where they stand, and where they stood.</summary>
internal static class DraftStore
{
    /// <summary>A notice, even one that has been deleted, whose drafts must then be let go.</summary>
    public static async Task<Version> NoticeAsync(Session session, VersionId id)
    {
        var found = await VersionQuery.RunAsync(
            session,
            $"m.number, m.name, v.lifecycle, v.checked_out_by, ARRAY[]::bytea[]",
            $"v.id = {id.Value} AND i.id = v.iteration_id");
        return found is [var notice] ? notice : throw VersionRef.To(id).Missing();
    }

    public static Task<List<VersionId>> OfNoticeAsync(Session session, VersionId notice) =>
        session.QueryAsync($"SELECT id FROM versions v WHERE {IsOf(notice)}", row => row.VersionId("id"));

    /// <summary>The notices that have drafts, or have released some.</summary>
    public static Task<List<VersionId>> NoticesAsync(Session session) => session.QueryAsync(
        $"SELECT DISTINCT change_id FROM versions WHERE change_id <> 0 AND NOT set_aside AND delete_time IS NULL",
        row => row.VersionId("change_id"));

    /// <summary>The objects of which a notice has a draft.</summary>
    public static Task<List<MasterId>> MastersAsync(Session session, VersionId notice) =>
        session.QueryAsync($"SELECT DISTINCT master_id FROM versions v WHERE {IsOf(notice)}", ReadMaster);

    /// <summary>Those objects, as far as they have other versions too.</summary>
    public static Task<List<MasterId>> RevisedMastersAsync(Session session, VersionId notice) => session.QueryAsync(
        $"""
        SELECT DISTINCT master_id FROM versions v WHERE {IsOf(notice)}
          AND EXISTS (SELECT FROM versions other WHERE other.master_id = v.master_id AND other.id <> v.id)
        """,
        ReadMaster);

    /// <summary>Stores the versions' places and notices. A version that moves gets a new etag.</summary>
    public static async Task SaveAsync(Session session, List<Version> versions)
    {
        if (versions.Count == 0)
        {
            return;
        }

        var ids = versions.VersionIds();
        await session.ExecuteAsync($"""
            WITH hashed AS (
              UPDATE iterations i SET hashed_revision = v.revision
              FROM versions v JOIN unnest({ids}, {versions.Column(v => v.Revision.Text)}) AS new (id, label) USING (id)
              WHERE i.version_id = v.id AND label <> v.revision AND i.number IS NOT NULL AND hashed_revision IS NULL)
            INSERT INTO former_places (version_id, revision, revision_order, change_id, set_aside, until)
            SELECT id, revision, revision_order, change_id, set_aside, {session.Now} FROM versions
            WHERE id = ANY({ids}) AND create_time <> {session.Now}
            """);
        await session.ExecuteAsync($"""
            UPDATE versions v SET revision = label, revision_order = place, series = new.series, change_id = notice,
              set_aside = aside, etag = etag + (label <> revision OR place <> revision_order)::int
            FROM unnest({ids}, {versions.Column(v => v.Revision.Text)}, {versions.Column(v => v.RevisionOrder)},
              {versions.Column(v => v.Series)}, {versions.Column(v => v.NoticeId.OrZero())},
              {versions.Column(v => v.IsSetAside)}) AS new (id, label, place, series, notice, aside)
            WHERE v.id = new.id
            """);
    }

    /// <summary>The same versions where they stood at an instant, each master's in the order that they had.</summary>
    public static async Task<List<Version>> AsPlacedAtAsync(
        Session session, List<Version> versions, DateTimeOffset time)
    {
        var byId = versions.ToDictionary(version => version.Id);
        var moved = await session.QueryAsync(
            $"""
            SELECT DISTINCT ON (version_id) * FROM former_places
            WHERE version_id = ANY({versions.VersionIds()}) AND until > {time} ORDER BY version_id, id
            """,
            row => byId[row.VersionId("version_id")] with
            {
                Revision = new(row.Text("revision")),
                RevisionOrder = row.Get<int>("revision_order"),
                NoticeId = VersionId.OrNone(row.Id("change_id")),
                IsSetAside = row.Flag("set_aside"),
            });
        return moved.Count == 0
            ? versions
            : [.. moved.UnionBy(versions, one => one.Id).OrderBy(one => one.MasterId.Value).ThenBy(one => one.Rank)];
    }

    /// <summary>Those of some versions that once had another place.</summary>
    public static Task<List<VersionId>> MovedAsync(Session session, IEnumerable<Version> versions) =>
        session.QueryAsync(
            $"""
            SELECT DISTINCT version_id FROM former_places former JOIN versions v ON v.id = version_id
            WHERE version_id = ANY({versions.VersionIds()}) AND former.revision_order <> v.revision_order
            """,
            row => row.VersionId("version_id"));

    /// <summary>When each draft of some objects was set aside, even one that has been deleted since.</summary>
    public static async Task<Dictionary<VersionId, DateTime>> SetAsideTimesAsync(
        Session session, IEnumerable<MasterId> masterIds)
    {
        var times = await session.QueryAsync(
            $"""
            SELECT version_id, max(until) AS until FROM versions v JOIN former_places former ON version_id = v.id
            WHERE v.master_id = ANY({masterIds.Values()}) AND v.set_aside AND NOT former.set_aside GROUP BY version_id
            """,
            row => (row.VersionId("version_id"), row.Get<DateTime>("until")));
        return times.ToDictionary();
    }

    /// <summary>
    /// The links of a notice's drafts that lead past its own drafts of the documents, each with where it should lead. A
    /// one-off goes with a one-off, if the notice has one.
    /// </summary>
    public static Task<List<Relink>> LinksPastOwnDraftsAsync(Session session, VersionId notice) => session.QueryAsync(
        $"""
        SELECT v.id, document_id,
          coalesce(CASE WHEN v.one_off_of <> 0 THEN document.one_off_id END, document.ids[1]) AS document_version_id
        FROM (SELECT master_id, array_agg(id ORDER BY one_off_of <> 0, id DESC) AS ids,
            max(id) FILTER (WHERE one_off_of <> 0) AS one_off_id
          FROM versions v WHERE {IsOf(notice)} GROUP BY master_id) AS document
        JOIN links ON document_id = document.master_id AND document_version_id <> ALL(document.ids || 0::bigint)
        JOIN {Owner} WHERE {IsOf(notice)}
        """,
        ReadLink);

    /// <summary>The links of a notice's drafts that lead to some versions of documents.</summary>
    public static Task<List<Relink>> LinksToAsync(Session session, VersionId notice, List<Version> documents) =>
        session.QueryAsync(
            $"""
            SELECT v.id, document_id, document_version_id FROM links JOIN {Owner}
            WHERE {IsOf(notice)} AND document_id = ANY({documents.MasterIds()})
              AND document_version_id = ANY({documents.VersionIds()})
            """,
            ReadLink);

    /// <summary>Those of some versions that are described by a document's draft that was set aside.</summary>
    public static Task<List<VersionId>> DescribedBySetAsideAsync(Session session, List<Version> versions) =>
        session.QueryAsync(
            $"""
            SELECT i.version_id FROM links JOIN versions document ON document.id = document_version_id
            JOIN iterations i ON i.id = links.iteration_id
            WHERE links.iteration_id = ANY({versions.IterationIds()}) AND document.set_aside
            """,
            row => row.VersionId("version_id"));

    /// <summary>Edits each owner's working copy, or with none the iteration that this transaction has made.</summary>
    public static Task RelinkAsync(Session session, List<Relink> links) => session.ExecuteAsync($"""
        UPDATE links SET document_version_id = new.target
        FROM unnest({links.Column(l => l.OwnerId.Value)}, {links.Column(l => l.DocumentId.Value)},
          {links.Column(l => l.DocumentVersionId.Value)}) AS new (owner, document, target)
        JOIN versions v ON v.id = new.owner
        WHERE links.iteration_id = coalesce(v.working_iteration_id, v.iteration_id)
          AND kind = {(int)LinkKind.Describes} AND document_id = new.document
        """);

    /// <summary>For latest iterations that nobody wrote, so that whoever set them off may still approve them.</summary>
    public static Task CreditToSystemAsync(Session session, List<Version> versions) => session.ExecuteAsync($"""
        UPDATE iterations SET author = {Call.SystemUser}
        WHERE id IN (SELECT iteration_id FROM versions WHERE id = ANY({versions.VersionIds()}))
        """);

    private static Sql Owner => $"""
        iterations i ON i.id = links.iteration_id
        JOIN versions v ON v.id = i.version_id AND i.id = coalesce(v.working_iteration_id, v.iteration_id)
        """;

    private static Sql IsOf(VersionId notice) =>
        $"v.change_id = {notice.Value} AND v.change_id <> 0 AND NOT v.set_aside AND v.delete_time IS NULL";

    private static MasterId ReadMaster(Row row) => row.MasterId("master_id");

    private static Relink ReadLink(Row row) =>
        new(row.VersionId("id"), row.MasterId("document_id"), row.VersionId("document_version_id"));
}
