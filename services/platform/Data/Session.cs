using Npgsql;

namespace Plm.Platform.Data;

/// <summary>One connection, lent to one call for a transaction or a statement.</summary>
public sealed class Session(NpgsqlConnection connection, Call call, TimeProvider clock)
{
    private DateTimeOffset? _now;

    public Call Call { get; private set; } = call;

    /// <summary>
    /// The one time of all that the session writes. It is fixed when first used, which a write does after taking its
    /// locks, so that the times of an object's changes are in the order of their commits.
    /// </summary>
    public DateTimeOffset Now => _now ??= Clock.GetUtcNow();

    public TimeProvider Clock { get; } = clock;

    /// <summary>The transaction will be rolled back.</summary>
    public bool IsDryRun { get; init; }

    /// <summary>Only a service's own sessions have them, and only those log events.</summary>
    internal AuditSeals Seals
    {
        get => field ?? throw new InvalidOperationException("This session is no service's, so it has no audit chain.");
        init;
    }

    internal bool HasLoggedEvents { get; set; }

    internal Action? Committed { get; private set; }

    public void AfterCommit(Action action) => Committed += action;

    /// <summary>For background work that has found whose step it continues: later events name that user.</summary>
    public Session OnBehalfOf(string actor)
    {
        Call = Call with { User = actor };
        return this;
    }

    /// <summary>For following an event: later events name its actor, and count among what its call led to.</summary>
    public Session Continuing(Event logged)
    {
        Call = Call with { User = logged.Actor, Correlation = Correlations.Parse(logged.CorrelationId) };
        return this;
    }

    public async Task<int> ExecuteAsync(Sql sql)
    {
        await using var command = await sql.ToCommandAsync(connection, Call.Cancellation);
        return await command.ExecuteNonQueryAsync(Call.Cancellation);
    }

    public async Task<List<T>> QueryAsync<T>(Sql sql, Func<Row, T> read)
    {
        await using var command = await sql.ToCommandAsync(connection, Call.Cancellation);
        await using var reader = await command.ExecuteReaderAsync(Call.Cancellation);
        var rows = new List<T>();
        while (await reader.ReadAsync(Call.Cancellation))
        {
            rows.Add(read(new Row(reader)));
        }

        return rows;
    }

    /// <summary>The first column of the first row, or the default when there is none.</summary>
    public async Task<T?> ScalarAsync<T>(Sql sql)
    {
        await using var command = await sql.ToCommandAsync(connection, Call.Cancellation);
        return await command.ExecuteScalarAsync(Call.Cancellation) is T value ? value : default;
    }

    /// <summary>Takes a named lock if it is free. Outside a transaction, that only tells whether it is.</summary>
    public Task<bool> TryLockAsync(string name) =>
        ScalarAsync<bool>($"SELECT pg_try_advisory_xact_lock(hashtextextended(current_schema() || ':' || {name}, 0))");

    /// <summary>Waits for a named lock, which all replicas of this service share, until the transaction ends.</summary>
    public Task LockAsync(string name) =>
        ExecuteAsync($"SELECT pg_advisory_xact_lock(hashtextextended(current_schema() || ':' || {name}, 0))");

    /// <summary>Takes a named lock, and sets how long the transaction waits for each lock after it.</summary>
    public Task LockAsync(string name, string thenWaitAtMost) => ExecuteAsync($"""
        SELECT set_config('lock_timeout', {thenWaitAtMost}, true)
        FROM pg_advisory_xact_lock(hashtextextended(current_schema() || ':' || {name}, 0))
        """);

    /// <summary>For a write that has done too much to start again when it meets a lock.</summary>
    public Task WaitForLocksWithoutLimitAsync() => ExecuteAsync($"SET LOCAL lock_timeout = 0");
}
