namespace Plm.Versioning.Storage;

/// <summary>Where a read's snapshot stands among the database's transactions.</summary>
/// <param name="OldestRunning">Every transaction with a lower id had ended when the snapshot was taken.</param>
/// <param name="Time">The database's time.</param>
/// <param name="ServerStart">When the database server started.</param>
internal sealed record Snapshot(long OldestRunning, DateTime Time, DateTime ServerStart);

/// <summary>A transaction has changed what is known of some masters.</summary>
internal sealed record Touch(long Transaction, MasterId[] Masters);

internal static class TouchStore
{
    public static async Task<Snapshot> SnapshotAsync(Session session)
    {
        var rows = await session.QueryAsync(
            $"""
            SELECT pg_snapshot_xmin(pg_current_snapshot())::text::bigint AS oldest, now(),
              pg_postmaster_start_time() AS started
            """,
            row => new Snapshot(row.Id("oldest"), row.Get<DateTime>("now"), row.Get<DateTime>("started")));
        return rows[0];
    }

    public static Task<List<Touch>> SinceAsync(Session session, long transaction) => session.QueryAsync(
        $"SELECT * FROM touches WHERE xid >= {transaction}",
        row => new Touch(row.Id("xid"), Array.ConvertAll(row.Get<long[]>("master_ids"), id => new MasterId(id))));

    public static Task DeleteOlderThanAsync(Session session, TimeSpan age) =>
        session.ExecuteAsync($"DELETE FROM touches WHERE time < now() - {age}");
}
