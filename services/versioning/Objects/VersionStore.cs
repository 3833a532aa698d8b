using Plm.Versioning.V1;

namespace Plm.Versioning.Objects;

internal static class VersionStore
{
    /// <summary>
    /// All versions of some masters, oldest first. The viewer, if any, sees their own working copies.
    /// </summary>
    public static Task<List<ObjectVersion>> LoadAsync(Session session, IEnumerable<long> masterIds, string viewer) =>
        session.QueryAsync(
            $"""
            SELECT v.*, m.number, m.name, m.type, m.domain_id, m.inherits_domain, t.path AS type_path, f.path AS folder,
              i.id AS seen_iteration_id, i.note, i.check_in_time,
              ARRAY(SELECT stamp FROM effectivities e WHERE e.version_id = v.id AND until IS NULL
                ORDER BY kind, context_id) AS effectivities
            FROM masters m
            JOIN types t ON t.name = m.type
            JOIN folders f ON f.id = m.folder_id
            JOIN versions v ON v.master_id = m.id
            JOIN iterations i
              ON i.id = CASE WHEN v.checked_out_by = {viewer} THEN v.working_iteration_id ELSE v.iteration_id END
            WHERE m.id = ANY({masterIds.ToArray()})
            ORDER BY m.id, v.revision_order
            """,
            Read);

    /// <summary>
    /// The ids of the masters that references name. Locks are taken in id order, so writes cannot deadlock.
    /// </summary>
    public static Task<List<long>> FindMastersAsync(
        Session session, IReadOnlyCollection<ObjectRef> references, bool forWrite)
    {
        var keys = references.Where(r => r.HasNumber).Column(r => VersionIndex.KeyOf(r.Number));
        return session.QueryAsync(
            $"""
            SELECT id FROM masters WHERE id IN (
              SELECT id FROM masters WHERE number_key = ANY({keys})
              UNION ALL SELECT unnest({references.Where(r => r.HasMasterId).Column(r => r.MasterId)})
              UNION ALL SELECT master_id FROM versions
              WHERE id = ANY({references.Where(r => r.HasId).Column(r => r.Id)}))
            ORDER BY id {(forWrite ? Sql.Of($"FOR NO KEY UPDATE") : Sql.Of($""))}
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

    public static Task<List<ObjectType>> ListTypesAsync(Session session, bool includeAbstract) => session.QueryAsync(
        $"SELECT * FROM types WHERE {includeAbstract} OR NOT abstract ORDER BY name",
        row => new ObjectType { Name = row.Text("name"), Path = { row.Get<string[]>("path") } });

    private static ObjectVersion Read(Row row)
    {
        var lifecycle = row.Message("lifecycle", LifecycleStamp.Parser);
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
            Iteration = row.Get<int>("iteration"),
            IterationId = row.Id("seen_iteration_id"),
            State = lifecycle.State,
            Lifecycle = lifecycle,
            Effectivities =
                { row.Get<byte[][]>("effectivities").Select(stamp => EffectivityStamp.Parser.ParseFrom(stamp)) },
            CheckedOutBy = row.Text("checked_out_by"),
            WorkingCopy = row.Id("seen_iteration_id") == row.Id("working_iteration_id"),
            Owner = row.Text("owner"),
            DomainId = row.Id("domain_id"),
            InheritsDomain = row.Flag("inherits_domain"),
            Folder = row.Text("folder"),
            Note = row.Text("note"),
            CheckInTime = row.Time("check_in_time"),
            Etag = $"{row.Id("id")}-{row.Id("etag")}",
        };
    }
}
