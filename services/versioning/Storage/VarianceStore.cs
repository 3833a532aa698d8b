using Google.Protobuf;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Storage;

/// <summary>The variances behind versions' indicators.</summary>
internal static class VarianceStore
{
    public static async Task ReplaceAsync(Session session, IReadOnlyList<VersionVariances> versions)
    {
        var rows = versions.SelectMany(one => one.Marks, (one, mark) => (one.VersionId, Mark: mark)).ToList();
        var ids = versions.Column(one => one.VersionId);
        await session.ExecuteAsync($"DELETE FROM variances WHERE version_id = ANY({ids})");
        await session.ExecuteAsync($"""
            INSERT INTO variances (version_id, mark)
            SELECT * FROM unnest({rows.Column(r => r.VersionId)}, {rows.Column(r => r.Mark.ToByteArray())})
            """);
    }

    /// <summary>Each version's, the oldest first.</summary>
    public static async Task<ILookup<VersionId, Variance>> LoadAsync(Session session, List<VersionSummary> versions)
    {
        var rows = await session.QueryAsync(
            $"SELECT version_id, mark FROM variances WHERE version_id = ANY({versions.VersionIds()})",
            row => (Id: row.VersionId("version_id"), Variance: row.Message("mark", VarianceMark.Parser).ToModel()));
        return rows.OrderBy(row => row.Variance.Id.Value).ToLookup(row => row.Id, row => row.Variance);
    }
}
