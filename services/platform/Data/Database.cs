using System.Data;
using Google.Protobuf;
using Npgsql;

namespace Plm.Platform.Data;

/// <summary>A service's own schema.</summary>
public sealed class Database(ServiceModule module, PlmOptions options, Secrets secrets, TimeProvider clock)
    : IAsyncDisposable
{
    // Writes queue for locks and coordinators wait on services that call back, so neither may starve the other or
    // reads.
    private readonly NpgsqlDataSource _reads = Open(options, module.Name, poolSize: 10);
    private readonly NpgsqlDataSource _writes = Open(
        options, module.Name, poolSize: 10, module.RestartsWaitingWrites ? LockWaiters.LockTimeoutMilliseconds : 0);

    private readonly NpgsqlDataSource _coordination = Open(options, module.Name, poolSize: 6);
    private readonly LockWaiters? _waiters = module.RestartsWaitingWrites ? new() : null;

    private readonly AuditSeals _seals = new(secrets, module.Name);

    /// <summary>Set after each commit that logged events.</summary>
    internal Signal EventsLogged { get; } = new();

    public Task<List<T>> QueryAsync<T>(Call call, Sql sql, Func<Row, T> read) =>
        PeekAsync(call, session => session.QueryAsync(sql, read));

    /// <summary>Reads without a transaction, which saves a round trip. Each statement has its own snapshot.</summary>
    public async Task<T> PeekAsync<T>(Call call, Func<Session, Task<T>> work)
    {
        await using var connection = await _reads.OpenConnectionAsync(call.Cancellation);
        return await work(new Session(connection, call, clock) { Seals = _seals });
    }

    /// <summary>Reads from one snapshot.</summary>
    public Task<T> ReadAsync<T>(Call call, Func<Session, Task<T>> work) =>
        RunAsync(_reads, call, IsolationLevel.RepeatableRead, commit: false, work);

    /// <summary>Writes in one transaction, which a dry run rolls back.</summary>
    public Task<T> WriteAsync<T>(Call call, Func<Session, Task<T>> work, bool dryRun = false)
    {
        Task<T> TryAsync() => RunAsync(_writes, call, IsolationLevel.ReadCommitted, commit: !dryRun, work);
        return _waiters?.RunAsync(TryAsync, call.Cancellation) ?? TryAsync();
    }

    public Task WriteAsync(Call call, Func<Session, Task> work, bool dryRun = false) => WriteAsync(
        call,
        async session =>
        {
            await work(session);
            return true;
        },
        dryRun);

    /// <summary>Writes in one transaction, unless the request's id has been seen: then it gives that answer.</summary>
    public Task<T> WriteOnceAsync<T>(Call call, IMessage request, Func<Session, Task<T>> work)
        where T : IMessage<T>, new() =>
        RequestLog.IsDryRun(request)
            ? WriteAsync(call, work, dryRun: true)
            : WriteAsync(call, session => new RequestLog(session, secrets).OnceAsync(request, work));

    /// <summary>A transaction that stays open while other services do their parts.</summary>
    public Task<T> CoordinateAsync<T>(Call call, Func<Session, Task<T>> work) =>
        RunAsync(_coordination, call, IsolationLevel.ReadCommitted, commit: true, work);

    public Task<T> CoordinateOnceAsync<T>(Call call, IMessage request, Func<Session, Task<T>> work)
        where T : IMessage<T>, new() =>
        CoordinateAsync(
            call,
            RequestLog.IsDryRun(request) ? work : session => new RequestLog(session, secrets).OnceAsync(request, work));

    /// <summary>The answer that was given to one of the caller's request ids, if any.</summary>
    public Task<T?> FindAnswerAsync<T>(Call call, string requestId)
        where T : class, IMessage<T>, new() =>
        ReadAsync(call, session => new RequestLog(session, secrets).FindAsync<T>(requestId));

    public async ValueTask DisposeAsync()
    {
        await _reads.DisposeAsync();
        await _writes.DisposeAsync();
        await _coordination.DisposeAsync();
        _waiters?.Dispose();
    }

    private async Task<T> RunAsync<T>(
        NpgsqlDataSource source, Call call, IsolationLevel isolation, bool commit, Func<Session, Task<T>> work)
    {
        await using var connection = await source.OpenConnectionAsync(call.Cancellation);
        await using var transaction = await connection.BeginTransactionAsync(isolation, call.Cancellation);
        var session = new Session(connection, call, clock) { IsDryRun = !commit, Seals = _seals };
        var result = await work(session);
        if (commit)
        {
            await transaction.CommitAsync(CancellationToken.None);
            session.Committed?.Invoke();
            if (session.HasLoggedEvents)
            {
                EventsLogged.Set();
            }
        }

        return result;
    }

    internal static string ConnectionString(PlmOptions options, string schema, int poolSize, int lockTimeout = 0)
    {
        var settings = new NpgsqlConnectionStringBuilder(options.Database)
        {
            SearchPath = schema,

            // A restore looks for the prefix, and EarlierRelease for the name without the suffix.
            ApplicationName = $"plm-{schema}-service",
            MaxPoolSize = poolSize,
            Timeout = 30,
            CommandTimeout = 600,
            GssEncryptionMode = GssEncryptionMode.Disable,
            NoResetOnClose = true,
            TcpKeepAlive = true,
            TcpKeepAliveTime = 15,
            TcpKeepAliveInterval = 5,
        };

        // A replica whose machine is lost would otherwise keep its locks for the two hours that Linux waits.
        settings.Options = "-c tcp_keepalives_idle=15 -c tcp_keepalives_interval=5 -c tcp_keepalives_count=3 "
            + (lockTimeout > 0 ? $"-c lock_timeout={lockTimeout} " : "")
            + $"-c max_parallel_workers_per_gather=0 {settings.Options}";
        return settings.ConnectionString;
    }

    private static NpgsqlDataSource Open(PlmOptions options, string schema, int poolSize, int lockTimeout = 0) =>
        NpgsqlDataSource.Create(ConnectionString(options, schema, poolSize, lockTimeout));
}
