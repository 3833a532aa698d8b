using Npgsql;

namespace Plm.Tests.Harness;

/// <summary>An object's row, locked from outside, so that a write to that object stops at a known place.</summary>
public sealed class HeldLock(NpgsqlConnection connection) : IAsyncDisposable
{
    public static async Task<HeldLock> OnAsync(Scene scene, string number)
    {
        var masterId = (await scene.GetAsync(number)).MasterId;
        var settings = new NpgsqlConnectionStringBuilder(scene.Server.Addresses.Database) { Pooling = false };
        var connection = new NpgsqlConnection(settings.ConnectionString);
        await connection.OpenAsync();
        await using var command =
            new NpgsqlCommand($"BEGIN; SELECT FROM versioning.masters WHERE id = {masterId} FOR UPDATE", connection);
        await command.ExecuteNonQueryAsync();
        return new(connection);
    }

    public Task UntilAwaitedAsync(Server server) => UntilAsync("a write waits for the lock", async () =>
        await server.QueryAsync(
            $"SELECT pid FROM pg_stat_activity WHERE {connection.ProcessID} = ANY(pg_blocking_pids(pid))") is not []);

    public ValueTask DisposeAsync() => connection.DisposeAsync();
}
