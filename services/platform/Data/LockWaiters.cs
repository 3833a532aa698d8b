using System.Runtime.ExceptionServices;
using Npgsql;

namespace Plm.Platform.Data;

/// <summary>
/// Keeps writes that wait for a long job's locks from filling the pool. Such a write soon gives up its transaction and
/// its connection, and starts again in turn with the other waiters, of which only a few try at a time.
/// </summary>
internal sealed class LockWaiters : IDisposable
{
    /// <summary>Longer than an ordinary write holds a lock, and well under PostgreSQL's wait for a deadlock.</summary>
    public const int LockTimeoutMilliseconds = 400;

    private const int AtOnce = 3;
    private const int MostTimesOvertaken = 5;
    private const int FirstPauseMilliseconds = 20;
    private const int LongestPauseMilliseconds = 1000;

    /// <summary>A try that lasts longer has its locks and is at work, so it makes room for the next waiter.</summary>
    private static readonly TimeSpan LongestTurn = TimeSpan.FromSeconds(1);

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
        for (var pause = FirstPauseMilliseconds; ; pause = Math.Min(2 * pause, LongestPauseMilliseconds))
        {
            try
            {
                return await TryInTurnAsync(transaction, cancellation);
            }
            catch (OvertakenException overtaken) when (timesOvertaken == MostTimesOvertaken)
            {
                ExceptionDispatchInfo.Throw(overtaken.InnerException!);
            }
            catch (Exception failure) when (CanStartAgain(failure))
            {
                timesOvertaken += failure is OvertakenException ? 1 : 0;
            }

            await Task.Delay(pause, cancellation);
        }
    }

    private async Task<T> TryInTurnAsync<T>(Func<Task<T>> transaction, CancellationToken cancellation)
    {
        await _turns.WaitAsync(cancellation);
        var attempt = transaction();
        await Task.WhenAny(attempt, Task.Delay(LongestTurn, CancellationToken.None));
        _turns.Release();
        return await attempt;
    }
}
