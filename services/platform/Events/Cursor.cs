namespace Plm.Platform.Events;

/// <summary>A position in a log, which one transaction at a time holds and moves.</summary>
internal sealed class Cursor(string name)
{
    /// <summary>An expression for where it has got to.</summary>
    public Sql Position => $"coalesce((SELECT position FROM cursors WHERE name = {name}), 0)";

    public async Task<long> TakeAsync(Session session)
    {
        await session.LockAsync($"cursor:{name}");
        return await session.ScalarAsync<long>($"SELECT {Position}");
    }

    /// <summary>Whether no transaction holds it.</summary>
    public Task<bool> IsIdleAsync(Session session) => session.TryLockAsync($"cursor:{name}");

    /// <summary>Where it has got to, which another transaction may be about to move.</summary>
    public Task<long> PeekAsync(Database database, Call call) =>
        database.PeekAsync(call, session => session.ScalarAsync<long>($"SELECT {Position}"));

    public Task MoveAsync(Session session, long position) => session.ExecuteAsync($"""
        INSERT INTO cursors VALUES ({name}, {position}) ON CONFLICT (name) DO UPDATE SET position = excluded.position
        """);
}
