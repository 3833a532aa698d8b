namespace Plm.Change.Storage;

/// <summary>The objects that changes of release 0.1.0 affect, until their variances have been worked out.</summary>
internal static class UnmarkedVarianceStore
{
    public static Task<List<long>> TakeAsync(Session session, int most) => session.QueryAsync(
        $"""
        DELETE FROM unmarked_variances
        WHERE master_id IN (SELECT master_id FROM unmarked_variances LIMIT {most} FOR UPDATE SKIP LOCKED)
        RETURNING master_id
        """,
        row => row.Id("master_id"));
}
