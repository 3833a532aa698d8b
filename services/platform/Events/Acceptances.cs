namespace Plm.Platform.Events;

/// <summary>Someone vouched for the chain as it was up to a position, whatever the seals of those events.</summary>
internal sealed record Acceptance(long Position, DateTimeOffset Time, string Actor, string Reason);

/// <summary>
/// The way in for events that today's key did not seal: those of an earlier release, or from under another key. An
/// acceptance is sealed over the hash at its position, so it lapses if anything up to there is rewritten.
/// </summary>
internal static class Acceptances
{
    private const string Upgrade = "written before events had seals";

    /// <summary>
    /// Accepts a log that has never had a seal. Stripping the seals makes any log look so, which is why an installation
    /// that is known to have them does not call this.
    /// </summary>
    public static async Task AcceptEarlierReleaseAsync(Database database, Call call)
    {
        if (!await database.PeekAsync(call, IsWhollyUnsealedAsync))
        {
            return;
        }

        await EventLog.SequenceAsync(database, call);
        await database.WriteAsync(call, async session =>
        {
            await session.LockAsync("accept-events");
            if (await IsWhollyUnsealedAsync(session))
            {
                await AcceptAsync(session, Upgrade);
            }
        });
    }

    /// <summary>Accepts every event that has a position, and returns the last position.</summary>
    public static async Task<long> AcceptAsync(Session session, string reason)
    {
        var last = await session.QueryAsync(
            $"SELECT position, hash FROM events WHERE position IS NOT NULL ORDER BY position DESC LIMIT 1",
            row => (Position: row.Id("position"), Hash: row.Get<byte[]>("hash")));
        if (last is not [var (position, hash)])
        {
            return 0;
        }

        var seal = session.Seals.OfAcceptance(hash, session.Now, session.Call.User, reason);
        await session.ExecuteAsync($"""
            INSERT INTO acceptances (position, time, actor, reason, seal)
            VALUES ({position}, {session.Now}, {session.Call.User}, {reason}, {seal})
            """);
        return position;
    }

    /// <summary>Those that hold for the chain as it is now, oldest first.</summary>
    public static async Task<List<Acceptance>> StandingAsync(Session session)
    {
        var stored = await session.QueryAsync(
            $"SELECT acceptances.*, hash FROM acceptances JOIN events USING (position) ORDER BY acceptances.id",
            row => (
                Acceptance: new Acceptance(
                    row.Id("position"), row.Get<DateTimeOffset>("time"), row.Text("actor"), row.Text("reason")),
                Hash: row.Get<byte[]>("hash"),
                Seal: row.Get<byte[]>("seal")));
        return
        [
            .. from one in stored
            let given = one.Acceptance
            let expected = session.Seals.OfAcceptance(one.Hash, given.Time, given.Actor, given.Reason)
            where AuditSeals.AreEqual(expected, one.Seal)
            select given,
        ];
    }

    private static Task<bool> IsWhollyUnsealedAsync(Session session) => session.ScalarAsync<bool>($"""
        SELECT CASE WHEN EXISTS (SELECT FROM acceptances) THEN false
          ELSE EXISTS (SELECT FROM events) AND NOT EXISTS (SELECT FROM events WHERE seal IS NOT NULL) END
        """);
}
