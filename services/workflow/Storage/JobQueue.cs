using Plm.Workflow.Model;

namespace Plm.Workflow.Storage;

/// <summary>The way into the queues, and the wait for what was put there.</summary>
internal sealed class JobQueue(Database database)
{
    private static readonly TimeSpan DrainTimeout = TimeSpan.FromSeconds(30);

    /// <summary>Another replica may do the job, and tells nobody here.</summary>
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(50);

    private TaskCompletionSource _progress = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Signal Work { get; } = new();

    public async Task AddAsync(Session session, IReadOnlyList<Job> jobs)
    {
        if (jobs.Count > 0)
        {
            await JobStore.AddAsync(session, jobs);
            session.AfterCommit(Work.Set);
        }
    }

    public void ReportProgress()
    {
        Interlocked.Exchange(ref _progress, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
        Work.Set();
    }

    /// <summary>Waits a while for what some processes have due. The jobs go on if the wait runs out.</summary>
    public async Task DrainAsync(Call call, long[] rootIds, JobKind? only = null)
    {
        var start = TimeProvider.System.GetTimestamp();
        while (TimeProvider.System.GetElapsedTime(start) < DrainTimeout)
        {
            var progress = _progress.Task;
            if (!await database.PeekAsync(call, session => JobStore.AnyAwaitedAsync(session, rootIds, only)))
            {
                return;
            }

            await progress.WaitAsync(PollInterval, call.Cancellation)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
