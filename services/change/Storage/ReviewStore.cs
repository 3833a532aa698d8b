namespace Plm.Change.Storage;

/// <summary>
/// What went to a review, and why an item came back from one. Each row is written before its commit, and counts only
/// while the item's stamp names its phase.
/// </summary>
internal static class ReviewStore
{
    public static Task AddSubmissionAsync(Session session, string phase, List<ObjectVersion> results) =>
        session.ExecuteAsync($"""
            INSERT INTO submissions SELECT {phase}, *
            FROM unnest({results.Column(v => v.Id)}, {results.Column(v => v.IterationId)})
            """);

    /// <summary>The iteration of each result, by its version's id.</summary>
    public static async Task<Dictionary<long, long>> SubmittedAsync(Session session, string phase)
    {
        var rows = await session.QueryAsync(
            $"SELECT * FROM submissions WHERE phase = {phase}", row => (row.Id("version_id"), row.Id("iteration_id")));
        return rows.ToDictionary();
    }

    public static Task AddReworkAsync(Session session, string phase, string reason) =>
        session.ExecuteAsync(
            $"INSERT INTO reworks VALUES ({phase}, {reason}) ON CONFLICT (phase) DO UPDATE SET reason = {reason}");

    public static Task<string?> ReworkReasonAsync(Session session, string phase) =>
        session.ScalarAsync<string>($"SELECT reason FROM reworks WHERE phase = {phase}");
}
