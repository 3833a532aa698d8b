namespace Plm.Platform.Events;

/// <summary>A position in a log, which one transaction at a time holds and moves.</summary>
internal sealed class Cursor(string name)
{
    public async Task<long> TakeAsync(Session session)
    {
        await session.LockAsync($"cursor:{name}");
        return await session.ScalarAsync<long>($"SELECT position FROM cursors WHERE name = {name}");
    }

    /// <summary>Where it has got to, which another transaction may be about to move.</summary>
    public async Task<long> PeekAsync(Database database, Call call) =>
        (await database.QueryAsync(call, $"SELECT position FROM cursors WHERE name = {name}", row => row.At<long>(0)))
        .FirstOrDefault();

    public Task MoveAsync(Session session, long position) => session.ExecuteAsync($"""
        INSERT INTO cursors VALUES ({name}, {position}) ON CONFLICT (name) DO UPDATE SET position = excluded.position
        """);
}
