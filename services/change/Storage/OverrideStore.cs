namespace Plm.Change.Storage;

/// <summary>The value that an administrator has given to one indicator of one version.</summary>
internal sealed record GivenValue(long VersionId, string Indicator, bool IsOn, string User, string Comment);

internal static class OverrideStore
{
    public static Task<List<GivenValue>> AllAsync(Session session) => FindAsync(session, $"true");

    public static Task<List<GivenValue>> OfVersionsAsync(Session session, long[] versionIds) =>
        FindAsync(session, $"version_id = ANY({versionIds})");

    public static Task<List<long>> MastersAsync(Session session) =>
        session.QueryAsync($"SELECT DISTINCT master_id FROM indicator_overrides", row => row.Id("master_id"));

    public static Task PutAsync(
        Session session, List<ObjectVersion> versions, string indicator, bool isOn, string comment) =>
        session.ExecuteAsync($"""
            INSERT INTO indicator_overrides
            SELECT id, {indicator}, master, {isOn}, {session.Call.User}, {comment}
            FROM unnest({versions.Column(one => one.Id)}, {versions.Column(one => one.MasterId)}) AS given (id, master)
            ON CONFLICT (version_id, indicator)
              DO UPDATE SET is_on = excluded.is_on, given_by = excluded.given_by, comment = excluded.comment
            """);

    public static Task RemoveAsync(Session session, long[] versionIds, IEnumerable<string> indicators) =>
        session.ExecuteAsync($"""
            DELETE FROM indicator_overrides
            WHERE version_id = ANY({versionIds}) AND indicator = ANY({indicators.ToArray()})
            """);

    private static Task<List<GivenValue>> FindAsync(Session session, Sql condition) => session.QueryAsync(
        $"SELECT * FROM indicator_overrides WHERE {condition}",
        row => new GivenValue(
            row.Id("version_id"), row.Text("indicator"), row.Flag("is_on"), row.Text("given_by"), row.Text("comment")));
}
