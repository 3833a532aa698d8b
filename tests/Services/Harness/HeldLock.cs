using Npgsql;

namespace Plm.Tests.Harness;

/// <summary>A lock taken from outside, as on an object's row, so that a write stops at a known place.</summary>
public sealed class HeldLock(NpgsqlConnection connection) : IAsyncDisposable
{
    public static async Task<HeldLock> OnAsync(Scene scene, string number)
    {
        var masterId = (await scene.GetAsync(number)).MasterId;
        return await TakeAsync(scene.Server, $"SELECT FROM versioning.masters WHERE id = {masterId} FOR UPDATE");
    }

    /// <summary>Holds the turn of the follower by which a service follows a source's log.</summary>
    public static Task<HeldLock> OnFollowerAsync(Server server, string service, string source) =>
        TakeAsync(server, $"SELECT pg_advisory_xact_lock(hashtextextended('{service}:cursor:{source}', 0))");

    public Task UntilAwaitedAsync(Server server) => UntilAsync("a write waits for the lock", async () =>
        await server.QueryAsync(
            $"SELECT pid FROM pg_stat_activity WHERE {connection.ProcessID} = ANY(pg_blocking_pids(pid))") is not []);

    public ValueTask DisposeAsync() => connection.DisposeAsync();

    private static async Task<HeldLock> TakeAsync(Server server, string sql)
    {
        var settings = new NpgsqlConnectionStringBuilder(server.Addresses.Database) { Pooling = false };
        var connection = new NpgsqlConnection(settings.ConnectionString);
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand($"BEGIN; {sql}", connection);
        await command.ExecuteNonQueryAsync();
        return new(connection);
    }
}
