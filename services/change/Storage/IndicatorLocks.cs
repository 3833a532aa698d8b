namespace Plm.Change.Storage;

internal static class IndicatorLocks
{
    /// <summary>Makes the refreshes of each object take turns, until the transaction ends.</summary>
    public static async Task TakeAsync(Session session, long[] masterIds)
    {
        // A replica of 0.1.0 takes this one lock for all objects.
        await session.ExecuteAsync(
            $"SELECT pg_advisory_xact_lock_shared(hashtextextended(current_schema() || ':indicators', 0))");

        // The condition keeps an existing row as it is, and still locks it.
        await session.ExecuteAsync($"""
            INSERT INTO indicator_locks SELECT DISTINCT unnest({masterIds}) ORDER BY 1
            ON CONFLICT (master_id) DO UPDATE SET master_id = excluded.master_id WHERE false
            """);
    }
}
