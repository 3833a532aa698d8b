using System.Runtime.ExceptionServices;
using Npgsql;

namespace Plm.Platform.Data;

/// <summary>
/// Keeps writes that wait for a long job's locks from filling the pool. Such a write soon gives up its transaction and
/// its connection, and starts again in turn with the other waiters, of which only a few hold a connection at a time.
/// </summary>
internal sealed class LockWaiters : IDisposable
{
    /// <summary>Longer than an ordinary write holds a lock, and well under PostgreSQL's wait for a deadlock.</summary>
    public const int LockTimeoutMilliseconds = 400;

    private const int AtOnce = 3;
    private const int MostTimesOvertaken = 5;

    private readonly SemaphoreSlim _turns = new(AtOnce);

    public async Task<T> RunAsync<T>(Func<Task<T>> transaction, CancellationToken cancellation)
    {
        try
        {
            return await transaction();
        }
        catch (Exception failure) when (CanStartAgain(failure))
        {
            return await RepeatAsync(transaction, cancellation);
        }
    }

    public void Dispose() => _turns.Dispose();

    private static bool CanStartAgain(Exception failure) => failure is OvertakenException or PostgresException
    {
        SqlState: PostgresErrorCodes.LockNotAvailable or PostgresErrorCodes.DeadlockDetected,
    };

    private async Task<T> RepeatAsync<T>(Func<Task<T>> transaction, CancellationToken cancellation)
    {
        var timesOvertaken = 0;
        while (true)
        {
            await _turns.WaitAsync(cancellation);
            try
            {
                return await transaction();
            }
            catch (OvertakenException overtaken) when (timesOvertaken == MostTimesOvertaken)
            {
                ExceptionDispatchInfo.Throw(overtaken.InnerException!);
            }
            catch (Exception failure) when (CanStartAgain(failure))
            {
                timesOvertaken += failure is OvertakenException ? 1 : 0;
            }
            finally
            {
                _turns.Release();
            }
        }
    }
}
