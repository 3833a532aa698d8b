using Plm.Workflow.Model;
using Plm.Workflow.Storage;
using Serilog;

namespace Plm.Workflow.Jobs;

/// <summary>Leases due jobs and runs them side by side. Any replica takes any job.</summary>
internal sealed class Dispatcher(Database database, JobQueue queue, JobRunner runner, ILogger log)
    : Worker(queue.Work, TimeSpan.FromMilliseconds(500), log)
{
    private const int StepsAtOnce = 4;
    private const int RobotsAtOnce = 32;

    private readonly Dictionary<long, (Lane Lane, Task Run)> _running = [];
    private long _renewed;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await base.ExecuteAsync(stoppingToken);
        await Task.WhenAll(_running.Values.Select(job => job.Run));

        // Whoever starts next need not wait for these leases to run out.
        using var timeout = new CancellationTokenSource(TimeSpan.FromSeconds(2));
        await database.WriteAsync(
            Call.System(timeout.Token), session => JobStore.LeaseAsync(session, [.. _running.Keys], TimeSpan.Zero))
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    protected override async Task WorkAsync(Call call)
    {
        foreach (var (id, _) in _running.Where(job => job.Value.Run.IsCompleted).ToList())
        {
            _running.Remove(id);
        }

        if (_running.Count > 0 && TimeProvider.System.GetElapsedTime(_renewed) > JobStore.Lease / 4)
        {
            _renewed = await database.CoordinateAsync(call, async session =>
            {
                await JobStore.LeaseAsync(session, [.. _running.Keys], JobStore.Lease);
                return TimeProvider.System.GetTimestamp();
            });
        }

        foreach (var lane in await database.PeekAsync(call, JobStore.ReadyLanesAsync))
        {
            await FillAsync(call, lane);
        }
    }

    /// <summary>Starts as many of a lane's jobs as it has room for.</summary>
    private async Task FillAsync(Call call, Lane lane)
    {
        var capacity = lane.Name.Length > 0 ? RobotsAtOnce : StepsAtOnce;
        var free = capacity - _running.Values.Count(job => job.Lane == lane);
        if (free <= 0)
        {
            return;
        }

        foreach (var job in await database.CoordinateAsync(call, session => JobStore.ClaimAsync(session, lane, free)))
        {
            var run = RunAsync(Call.System(job.Actor, call.Cancellation), job);
            _running[job.Id] = (lane, run);
            run.GetAwaiter().OnCompleted(queue.ReportProgress);
        }
    }

    private async Task RunAsync(Call call, Job job)
    {
        try
        {
            await runner.RunAsync(call, job);
        }
        catch (Exception failure)
        {
            if (!call.Cancellation.IsCancellationRequested && !Failures.IsTransient(failure))
            {
                Log.Warning(
                    failure, "{Kind} of process {Process} failed, and will be tried again", job.Kind, job.ProcessId);
            }

            // If this fails too, the lease runs out.
            var error = Job.Storable(Failures.Describe(failure));
            await database.WriteAsync(call, session => JobStore.PostponeAsync(session, job, error))
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
