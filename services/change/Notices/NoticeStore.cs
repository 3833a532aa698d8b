using Google.Protobuf;
using Plm.Change.V1;

namespace Plm.Change.Notices;

internal static class NoticeStore
{
    /// <summary>Each result's version id, with its planned stamps.</summary>
    public static async Task<Dictionary<long, List<EffectivityStamp>>> ResultsAsync(Session session, long noticeId)
    {
        var rows = await session.QueryAsync(
            $"SELECT version_id, planned FROM results WHERE notice_id = {noticeId} ORDER BY version_id",
            row => (row.Id("version_id"), row.Message("planned", Result.Parser).Planned.ToList()));
        return rows.ToDictionary();
    }

    public static Task PutResultsAsync(
        Session session, long noticeId, Dictionary<long, List<EffectivityStamp>> results) =>
        session.ExecuteAsync($"""
            INSERT INTO results SELECT {noticeId}, * FROM unnest({results.Keys.ToArray()},
              {results.Values.Column(stamps => new Result { Planned = { stamps } }.ToByteArray())})
            ON CONFLICT (notice_id, version_id) DO UPDATE SET planned = excluded.planned
            """);

    public static Task RemoveResultsAsync(Session session, long noticeId, long[] versionIds) =>
        session.ExecuteAsync($"DELETE FROM results WHERE notice_id = {noticeId} AND version_id = ANY({versionIds})");

    public static Task<List<(long NoticeId, long VersionId, bool PlansRanges)>> HoldersAsync(
        Session session, long[] versionIds) => session.QueryAsync(
        $"SELECT notice_id, version_id, length(planned) > 0 AS plans FROM results WHERE version_id = ANY({versionIds})",
        row => (row.Id("notice_id"), row.Id("version_id"), row.Flag("plans")));

    public static Task SubmitAsync(Session session, string phase, List<ObjectVersion> results) =>
        session.ExecuteAsync($"""
        INSERT INTO submissions SELECT {phase}, *
        FROM unnest({results.Column(v => v.Id)}, {results.Column(v => v.IterationId)})
        """);

    /// <summary>The iteration of each version that went to review in a phase.</summary>
    public static async Task<Dictionary<long, long>> SubmittedAsync(Session session, string phase)
    {
        var rows = await session.QueryAsync(
            $"SELECT * FROM submissions WHERE phase = {phase}", row => (row.Id("version_id"), row.Id("iteration_id")));
        return rows.ToDictionary();
    }

    public static Task PutReworkAsync(Session session, string phase, string reason) =>
        session.ExecuteAsync($"INSERT INTO reworks VALUES ({phase}, {reason})");

    public static Task<string?> ReworkAsync(Session session, string phase) =>
        session.ScalarAsync<string>($"SELECT reason FROM reworks WHERE phase = {phase}");
}
