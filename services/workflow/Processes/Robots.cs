using Grpc.Core;
using Microsoft.Extensions.Hosting;
using Plm.Hooks.V1;
using Serilog;

namespace Plm.Workflow.Processes;

/// <summary>
/// Makes the calls that robots owe. A call's row stays locked while it runs, so one replica makes it at a time, and a
/// crash frees it at once. The process is not locked meanwhile, since the action may lead back here.
/// </summary>
internal sealed class Robots(
    Database database, ProcessDriver driver, Peers peers, IHostApplicationLifetime lifetime, ILogger log)
    : Worker(new Signal(), TimeSpan.FromSeconds(1), log)
{
    private const int MostAttempts = 20;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    /// <summary>Runs one process's robots, and waits a while for them. They go on if the wait runs out.</summary>
    public async Task DrainAsync(long processId, CancellationToken cancellation)
    {
        var draining = RunDueAsync(
            Call.System(lifetime.ApplicationStopping), $"AND process_id = {processId} LIMIT 1 FOR UPDATE");
        await draining.WaitAsync(Patience, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    protected override Task WorkAsync(Call call) => RunDueAsync(call, $"ORDER BY due LIMIT 1 FOR UPDATE SKIP LOCKED");

    private async Task RunDueAsync(Call call, Sql choice)
    {
        // A call that another runner was making is gone once its lock is free, but may have led to the next.
        for (var misses = 0; misses < 2;)
        {
            misses = await database.CoordinateAsync(call, session => RunOneAsync(session, choice)) ? 0 : misses + 1;
        }
    }

    private async Task<bool> RunOneAsync(Session session, Sql choice)
    {
        var due = await session.QueryAsync(
            $"SELECT * FROM robot_calls WHERE due <= {session.Now} {choice}",
            row => new RobotCall(
                row.Id("process_id"),
                row.Text("node"),
                row.Get<int>("pass"),
                row.Text("actor"),
                row.Text("message"),
                row.Get<int>("attempts")));
        if (due is not [var robot])
        {
            return false;
        }

        try
        {
            var process = (await ProcessStore.FindAsync(session, $"id = {robot.ProcessId}"))[0];
            var outcome = process.Marking.Awaits(robot.Node, robot.Pass)
                ? await CallAsync(session.Call, process, robot)
                : null;
            await FinishAsync(session.OnBehalfOf(robot.Actor), robot, outcome);
        }
        catch (ActionFailedException failure)
        {
            await PostponeAsync(session, robot, failure.InnerException!);
        }

        return true;
    }

    private async Task<RunActionResponse> CallAsync(Call call, ProcessRecord process, RobotCall robot)
    {
        // An action's name starts with that of the service that serves it.
        var action = driver.TemplateOf(process).Nodes[robot.Node].Action;
        var owner = new ActionService.ActionServiceClient(
            peers.AsSystem(call with { User = robot.Actor }, action.Split('.')[0]));
        try
        {
            return await owner.RunActionAsync(new()
            {
                Action = action,
                IdempotencyKey = $"robot:{process.Id}:{robot.Node}:{robot.Pass}",
                ProcessId = process.Id,
                ObjectId = process.ObjectId,
                Phase = process.Phase,
                Actor = robot.Actor,
                Message = robot.Message,
            });
        }
        catch (RpcException failure)
        {
            throw new ActionFailedException(failure);
        }
    }

    private async Task FinishAsync(Session session, RobotCall robot, RunActionResponse? outcome)
    {
        await session.ExecuteAsync($"DELETE FROM robot_calls WHERE {robot.Key}");
        var process = await ProcessStore.LockAsync(session, robot.ProcessId);
        if (outcome is not null && process.Marking.Awaits(robot.Node, robot.Pass))
        {
            string[] events = [outcome.Event.Length > 0 ? outcome.Event : Run.Done];
            await driver.StepAsync(
                session, process with { Message = outcome.Message }, run => run.Finish(robot.Node, events));
        }
    }

    private static async Task PostponeAsync(Session session, RobotCall robot, Exception failure)
    {
        var givesUp = !Failures.IsTransient(failure) || robot.Attempts + 1 >= MostAttempts;
        DateTimeOffset? due = givesUp ? null : session.Now.AddSeconds(Math.Min(60, (1 << robot.Attempts) - 1));
        await session.ExecuteAsync($"UPDATE robot_calls SET attempts = attempts + 1, due = {due} WHERE {robot.Key}");
        if (givesUp
            && await ProcessStore.LockAsync(session, robot.ProcessId) is { State: ProcessRecord.Running } process)
        {
            var incident = $"The step {robot.Node} failed: {Failures.Describe(failure)}";
            await ProcessDriver.SaveAsync(session, process with { Incident = incident });
        }
    }

    private sealed record RobotCall(long ProcessId, string Node, int Pass, string Actor, string Message, int Attempts)
    {
        public Sql Key => $"process_id = {ProcessId} AND node = {Node} AND pass = {Pass}";
    }

    /// <summary>Sets the action's own failure apart from one of ours, which must roll the transaction back.</summary>
    private sealed class ActionFailedException(RpcException cause) : Exception(cause.Message, cause);
}
