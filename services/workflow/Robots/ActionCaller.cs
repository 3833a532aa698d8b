using Grpc.Core;
using Plm.Hooks.V1;
using Plm.Platform.Hooks;
using Plm.Platform.Text;
using Plm.Workflow.Engine;
using Plm.Workflow.Processes;
using Plm.Workflow.Queues;

namespace Plm.Workflow.Robots;

/// <summary>
/// Calls a robot's action. It holds no lock or connection meanwhile: the action may be slow, or lead back here.
/// </summary>
internal sealed class ActionCaller(Database database, ProcessDriver driver, Peers peers, HookChannels channels)
{
    /// <summary>
    /// What to tell the process, or null when it no longer waits. Throws when the call is to be made again.
    /// </summary>
    public async Task<Command?> CallAsync(Call call, Job job)
    {
        var (process, actions) = await database.ReadAsync(
            call, async session => (await driver.GetAsync(session, job.ProcessId), await ActionHook.AllAsync(session)));
        if (!Wants(process, job))
        {
            return null;
        }

        var node = process.Template.Nodes[job.Node];
        var action = actions[node.Target];
        var invoker = action.IsBuiltIn ? peers.AsSystem(call, action.Address) : channels.To(action.Address);
        try
        {
            var answer = await new ActionService.ActionServiceClient(invoker).RunActionAsync(
                RequestOf(process, job, action), deadline: DateTime.UtcNow + action.Deadline,
                cancellationToken: call.Cancellation);
            return new Return(job.Node, job.Pass, answer.Event, Storable(answer.Message), answer.Variables);
        }
        catch (RpcException failure) when (
            !call.Cancellation.IsCancellationRequested && (IsFinal(failure) || job.Attempts + 1 >= node.Count))
        {
            return new Fail(
                job.Node, job.Pass, Storable(string.Join(' ', [Failures.Describe(failure), .. failure.Problems()])));
        }
    }

    public static bool Wants(ProcessRecord process, Job job) =>
        process.State.Awaits(job.Node, job.Pass) && !process.State.IsHalted(process.Template, job.Node);

    public static string Storable(string text) => text[..Math.Min(text.Length, Names.ProseLength)].Replace('\0', ' ');

    private static bool IsFinal(RpcException failure) =>
        failure.StatusCode is StatusCode.InvalidArgument or StatusCode.NotFound
        or StatusCode.AlreadyExists or StatusCode.PermissionDenied or StatusCode.FailedPrecondition
        or StatusCode.OutOfRange or StatusCode.Unimplemented or StatusCode.Unauthenticated;

    private static RunActionRequest RequestOf(ProcessRecord process, Job job, ActionHook action) => new()
    {
        Action = action.Name,
        IdempotencyKey = $"robot:{process.Id}:{job.Node}:{job.Pass}",
        ProcessId = process.Id,
        VersionId = process.VersionId,
        ObjectNumber = process.ObjectNumber,
        Phase = process.Phase,
        Actor = job.Actor,
        Message = process.State.Message,
        Arguments = { job.Read<Dictionary<string, string>>() },
    };
}
