namespace Plm.Platform.Events;

/// <summary>How an event reached a follower.</summary>
internal enum EventRoute
{
    Bus,
    Log,
}

/// <summary>All events up to a position have been followed, and some beyond it.</summary>
internal sealed record FollowedEvents(long Position, HashSet<long> Ahead)
{
    public bool Contains(long position) => position <= Position || Ahead.Contains(position);
}

/// <summary>
/// Which events of one source a service has followed. Each event has a lock, which whoever follows it holds, whether
/// in order or ahead of the cursor.
/// </summary>
internal sealed class FollowerProgress(string source)
{
    private readonly Pulse _advances = new();

    public Cursor Cursor { get; } = new(source);

    /// <summary>Completes when this replica next follows something.</summary>
    public Task Advanced => _advances.Next;

    /// <summary>The events of all sources and replicas, by the name of their route's total.</summary>
    public static async Task<Dictionary<string, long>> TotalsAsync(Session session)
    {
        var totals = await session.QueryAsync(
            $"""
            SELECT route, coalesce(sum(events), 0)::bigint AS events
            FROM unnest({Enum.GetValues<EventRoute>().Column(NameOf)}) AS route LEFT JOIN followed_counts USING (route)
            GROUP BY route
            """,
            row => ($"events_from_{row.Text("route")}", row.Id("events")));
        return totals.ToDictionary();
    }

    public async Task<FollowedEvents> ReadAsync(Session session)
    {
        var rows = await session.QueryAsync(
            $"""
            SELECT {Cursor.Position} AS position,
              array(SELECT position FROM followed_ahead WHERE source = {source}) AS ahead
            """,
            row => new FollowedEvents(row.Id("position"), [.. row.Get<long[]>("ahead")]));
        return rows[0];
    }

    public Task LockAsync(Session session, long position) => session.LockAsync(LockName(position));

    public Task<bool> TryLockAsync(Session session, long position) => session.TryLockAsync(LockName(position));

    public Task<bool> HasFollowedAsync(Session session, long position) => session.ScalarAsync<bool>($"""
        SELECT {Cursor.Position} >= {position}
          OR EXISTS (SELECT FROM followed_ahead WHERE source = {source} AND position = {position})
        """);

    /// <summary>Moves the cursor, which the session holds. Events that were followed ahead have been counted.</summary>
    public async Task MoveAsync(Session session, long from, long to, EventRoute route)
    {
        await Cursor.MoveAsync(session, to);
        await session.ExecuteAsync($"""
            WITH passed AS (DELETE FROM followed_ahead WHERE source = {source} AND position <= {to} RETURNING position)
            {Count(route, $"{to - from} - (SELECT count(*) FROM passed WHERE position > {from})")}
            """);
        session.AfterCommit(_advances.Fire);
    }

    public async Task MarkAheadAsync(Session session, long position, EventRoute route)
    {
        await session.ExecuteAsync($"""
            WITH marked AS (INSERT INTO followed_ahead VALUES ({source}, {position}))
            {Count(route, $"1")}
            """);
        session.AfterCommit(_advances.Fire);
    }

    private static string NameOf(EventRoute route) => route == EventRoute.Bus ? "bus" : "log";

    private string LockName(long position) => $"event:{source}:{position}";

    private Sql Count(EventRoute route, Sql events) => $"""
        INSERT INTO followed_counts VALUES ({source}, {NameOf(route)}, {events})
        ON CONFLICT (source, route) DO UPDATE SET events = followed_counts.events + excluded.events
        """;
}
