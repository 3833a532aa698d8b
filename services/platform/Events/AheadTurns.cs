namespace Plm.Platform.Events;

/// <summary>
/// Bounds how many calls follow an event ahead at once, since a handler holds one connection for writing and may need a
/// second. A handler may wait for the locks of a long job. So one that takes long is given up, which a handler always
/// survives, and tries again in a queue of its own, where it holds up no ordinary call.
/// </summary>
internal sealed class AheadTurns : IDisposable
{
    private static readonly TimeSpan FirstTimeout = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestTimeout = TimeSpan.FromSeconds(32);

    private readonly SemaphoreSlim _firstTries = new(2);
    private readonly SemaphoreSlim _laterTries = new(1);

    public async Task RunAsync(Call call, Func<Call, Task> follow)
    {
        var turns = _firstTries;
        var timeout = FirstTimeout;
        while (!await TryAsync(call, follow, turns, timeout))
        {
            turns = _laterTries;
            timeout = timeout < LongestTimeout ? timeout * 2 : LongestTimeout;
        }
    }

    public void Dispose()
    {
        _firstTries.Dispose();
        _laterTries.Dispose();
    }

    private static async Task<bool> TryAsync(Call call, Func<Call, Task> follow, SemaphoreSlim turns, TimeSpan timeout)
    {
        await turns.WaitAsync(call.Cancellation);
        using var attempt = CancellationTokenSource.CreateLinkedTokenSource(call.Cancellation);
        try
        {
            attempt.CancelAfter(timeout);
            await follow(call with { Cancellation = attempt.Token });
            return true;
        }
        catch (Exception) when (attempt.IsCancellationRequested && !call.Cancellation.IsCancellationRequested)
        {
            return false;
        }
        finally
        {
            turns.Release();
        }
    }
}
