namespace Plm.Lifecycle.Storage;

/// <summary>
/// The versions that go to review with a notice or a promotion request. They count only once the stamp of that lead
/// names the phase.
/// </summary>
internal static class HoldingStore
{
    public static Task AddAsync(Session session, string phase, long leadId, IReadOnlyList<ObjectVersion> members) =>
        session.ExecuteAsync($"""
            INSERT INTO holdings (version_id, iteration_id, phase, lead_id)
            SELECT *, {phase}, {leadId} FROM unnest({members.Column(v => v.Id)}, {members.Column(v => v.IterationId)})
            """);

    /// <summary>Every lead that has held a version.</summary>
    public static Task<List<long>> LeadsOfAsync(Session session, long versionId) => session.QueryAsync(
        $"SELECT DISTINCT lead_id FROM holdings WHERE version_id = {versionId} AND lead_id <> version_id",
        row => row.Id("lead_id"));

    /// <summary>The iteration of each version that a phase holds, by the version's id.</summary>
    public static async Task<Dictionary<long, long>> IterationsAsync(Session session, string phase, long leadId)
    {
        var rows = await session.QueryAsync(
            $"SELECT * FROM holdings WHERE phase = {phase} AND lead_id = {leadId} ORDER BY version_id",
            row => (row.Id("version_id"), row.Id("iteration_id")));
        return rows.ToDictionary();
    }
}
