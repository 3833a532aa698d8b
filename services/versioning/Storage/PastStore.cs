namespace Plm.Versioning.Storage;

/// <summary>Versions as they were at an instant.</summary>
internal static class PastStore
{
    public static async Task<List<Version>> LoadAsync(
        Session session, IEnumerable<MasterId> masterIds, DateTimeOffset time)
    {
        Sql former = $"FROM former_identities WHERE master_id = m.id AND until > {time} ORDER BY until LIMIT 1";
        var versions = await VersionQuery.RunAsync(
            session,
            $"""
            coalesce((SELECT number {former}), m.number),
            coalesce((SELECT name {former}), m.name),
            (SELECT lifecycle FROM lifecycle_history h WHERE h.version_id = v.id AND since <= {time}
              ORDER BY h.id DESC LIMIT 1),
            NULL::text,
            ARRAY(SELECT stamp FROM effectivities e
              WHERE e.version_id = v.id AND since <= {time} AND (until IS NULL OR until > {time}))
            """,
            $"""
            m.id = ANY({masterIds.Values()}) AND (v.delete_time IS NULL OR v.delete_time > {time})
            AND i.id = (SELECT id FROM iterations WHERE version_id = v.id AND check_in_time <= {time}
              AND (retire_time IS NULL OR retire_time > {time}) ORDER BY number DESC LIMIT 1)
            """);
        return await DraftStore.AsPlacedAtAsync(session, versions, time);
    }

    /// <summary>The masters that have had a number before.</summary>
    public static Task<List<MasterId>> FormerHoldersAsync(Session session, PartNumber number) => session.QueryAsync(
        $"SELECT master_id FROM former_identities WHERE number_key = {number.Key}", row => row.MasterId("master_id"));
}
