namespace Plm.Versioning.Objects;

/// <summary>Versions as they were at an instant.</summary>
internal static class PastStore
{
    public static Task<List<ObjectVersion>> LoadAsync(Session session, long[] masterIds, DateTimeOffset time)
    {
        Sql former = $"FROM former_identities WHERE master_id = m.id AND until > {time} ORDER BY until LIMIT 1";
        return VersionStore.SelectAsync(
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
            m.id = ANY({masterIds}) AND (v.delete_time IS NULL OR v.delete_time > {time})
            AND i.id = (SELECT id FROM iterations WHERE version_id = v.id AND check_in_time <= {time}
              AND (retire_time IS NULL OR retire_time > {time}) ORDER BY number DESC LIMIT 1)
            """);
    }

    /// <summary>The masters that have had a number before.</summary>
    public static Task<List<long>> FormerHoldersAsync(Session session, string number) => session.QueryAsync(
        $"SELECT master_id FROM former_identities WHERE number_key = {VersionIndex.KeyOf(number)}",
        row => row.Id("master_id"));

    /// <summary>Copies on which access decides, since an earlier state must not open what is closed now.</summary>
    public static async Task<List<ObjectVersion>> WithPresentStampsAsync(Session session, List<ObjectVersion> versions)
    {
        var rows = await session.QueryAsync(
            $"SELECT id, lifecycle FROM versions WHERE id = ANY({versions.Column(version => version.Id)})",
            row => (row.Id("id"), row.Message("lifecycle", LifecycleStamp.Parser)));
        var stamps = rows.ToDictionary();
        return versions.ConvertAll(
            one => new ObjectVersion(one) { Lifecycle = stamps[one.Id], State = stamps[one.Id].State });
    }
}
