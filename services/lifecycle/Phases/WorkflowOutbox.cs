using Plm.Lifecycle.Storage;
using Plm.Platform.Events;
using Plm.Workflow.V1;
using Serilog;

namespace Plm.Lifecycle.Phases;

/// <summary>
/// Sends workflow its requests, and keeps them while it is down, so that the follower goes on. Those about one version
/// reach it in order.
/// </summary>
internal sealed class WorkflowOutbox(Database database, Peers peers, ILogger log)
    : Worker(new Signal(), TimeSpan.FromSeconds(2), log)
{
    // Callers queue here, and not on an entry's row, where each would hold a connection.
    private readonly SemaphoreSlim _turn = new(1);

    public async Task SendAsync(Session session, Event logged, FollowPhasesRequest request)
    {
        if (!await WorkflowOutboxStore.AnyAsync(session) && await TryCallAsync(session.Call, request))
        {
            return;
        }

        // A replica of 0.1.0 knows no outbox, and would tell of a later move first. So the follower waits instead.
        if (await EarlierRelease.IsServingAsync(session))
        {
            throw Failures.Unavailable("The workflow service");
        }

        await WorkflowOutboxStore.AddAsync(session, logged, request);
        session.AfterCommit(Wake);
    }

    /// <summary>Delivers what is kept for the events of a scope. It fails while workflow is down.</summary>
    public async Task DeliverAsync(Call call, EventScope scope)
    {
        foreach (var id in scope.PositionsAmong(await database.PeekAsync(call, WorkflowOutboxStore.OutlinesAsync)))
        {
            await _turn.WaitAsync(call.Cancellation);
            try
            {
                await database.WriteAsync(Call.System(call.Cancellation), session => DeliverAsync(session, id));
            }
            finally
            {
                _turn.Release();
            }
        }
    }

    public override void Dispose()
    {
        _turn.Dispose();
        base.Dispose();
    }

    protected override Task WorkAsync(Call call) => DeliverAsync(call, EventScope.All);

    private async Task DeliverAsync(Session session, long id)
    {
        if (await WorkflowOutboxStore.TakeAsync(session, id) is not [var (logged, request)])
        {
            return;
        }

        for (var attempt = 1; ; attempt++)
        {
            try
            {
                await CallAsync(session.Continuing(logged).Call, request);
                return;
            }
            catch (Exception failure) when (!Failures.IsTransient(failure))
            {
                if (attempt == ParkedEvents.Attempts)
                {
                    Log.Error(failure, "Parked event {Position} of {Source}", logged.Position, logged.Service);
                    await ParkedEvents.AddAsync(session, logged, failure);
                    return;
                }
            }
        }
    }

    private async Task<bool> TryCallAsync(Call call, FollowPhasesRequest request)
    {
        try
        {
            await CallAsync(call, request);
            return true;
        }
        catch (Exception failure) when (Failures.IsTransient(failure))
        {
            return false;
        }
    }

    private async Task CallAsync(Call call, FollowPhasesRequest request) =>
        await new ProcessService.ProcessServiceClient(peers.AsSystem(call)).FollowPhasesAsync(request);
}
