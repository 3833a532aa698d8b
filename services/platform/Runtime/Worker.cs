using Microsoft.Extensions.Hosting;
using Serilog;

namespace Plm.Platform.Runtime;

/// <summary>Background work that runs when woken, and now and then in case a waking was lost.</summary>
public abstract class Worker(Signal signal, TimeSpan interval, ILogger log) : BackgroundService
{
    // One failure is usual while other services start, so only a run of them is worth a warning.
    private const int FailuresBeforeWarning = 5;

    private readonly Signal _hurried = new();

    protected ILogger Log { get; } = log;

    /// <summary>A rest after each round, in which work gathers for the next.</summary>
    protected virtual TimeSpan Pause => TimeSpan.Zero;

    /// <summary>How long it sleeps if nothing wakes it.</summary>
    protected virtual TimeSpan Interval => interval;

    public void Wake() => signal.Set();

    /// <summary>Wakes it without its pause, since someone is waiting.</summary>
    public void Hurry()
    {
        _hurried.Set();
        signal.Set();
    }

    protected abstract Task WorkAsync(Call call);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var failures = 0;
        while (!stoppingToken.IsCancellationRequested)
        {
            try
            {
                await WorkAsync(Call.System(stoppingToken));
                failures = 0;
            }
            catch (Exception failure)
            {
                failures++;
                var isWorthWarning = failures == FailuresBeforeWarning || !Failures.IsTransient(failure);
                if (isWorthWarning && !stoppingToken.IsCancellationRequested)
                {
                    Log.Warning(failure, "{Worker} failed, and will try again", GetType().Name);
                }
            }

            if (Pause > TimeSpan.Zero)
            {
                await _hurried.WaitAsync(Pause, stoppingToken);
            }

            await signal.WaitAsync(Interval, stoppingToken);
        }
    }
}
