using Google.Protobuf;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Storage;

/// <summary>The variances behind versions' indicators, now and in the past.</summary>
internal static class VarianceStore
{
    private static readonly Sql AllMarks = $"""
        (SELECT version_id, mark, since, until FROM former_variances
         UNION ALL SELECT version_id, mark, since, 'infinity' FROM variances) AS marks
        """;

    public static Task ReplaceAsync(Session session, IReadOnlyList<VersionVariances> versions)
    {
        var rows = versions.SelectMany(one => one.Marks, (one, mark) => (one.VersionId, Mark: mark)).ToList();
        return session.ExecuteAsync($"""
            WITH wanted (version_id, mark) AS (
              SELECT * FROM unnest({rows.Column(r => r.VersionId)}, {rows.Column(r => r.Mark.ToByteArray())})),
            ended AS (
              DELETE FROM variances WHERE version_id = ANY({versions.Column(one => one.VersionId)})
                AND (version_id, mark) NOT IN (SELECT * FROM wanted)
              RETURNING version_id, mark, since),
            kept AS (INSERT INTO former_variances SELECT *, {session.Now} FROM ended)
            INSERT INTO variances (version_id, mark, since)
            SELECT *, {session.Now} FROM wanted w
            WHERE NOT EXISTS (SELECT FROM variances WHERE version_id = w.version_id AND mark = w.mark)
            """);
    }

    /// <summary>Each version's, now or at an instant, the oldest first.</summary>
    public static async Task<ILookup<VersionId, Variance>> LoadAsync(
        Session session, List<VersionSummary> versions, DateTimeOffset? time)
    {
        var holding = time is null ? Sql.Of($"until = 'infinity'") : Sql.Of($"since <= {time} AND until > {time}");
        var rows = await session.QueryAsync(
            $"SELECT version_id, mark FROM {AllMarks} WHERE version_id = ANY({versions.VersionIds()}) AND {holding}",
            row => (Id: row.VersionId("version_id"), Variance: row.Message("mark", VarianceMark.Parser).ToModel()));
        return rows.OrderBy(row => row.Variance.Id.Value).ToLookup(row => row.Id, row => row.Variance);
    }

    /// <summary>Which of some versions had a variance at an instant.</summary>
    public static async Task<HashSet<VersionId>> MarkedAtAsync(
        Session session, List<Version> versions, DateTimeOffset time) =>
    [
        .. await session.QueryAsync(
            $"""
            SELECT version_id FROM {AllMarks}
            WHERE version_id = ANY({versions.VersionIds()}) AND since <= {time} AND until > {time}
            """,
            row => row.VersionId("version_id")),
    ];
}
