using Grpc.Core;
using Plm.Hooks.V1;
using Plm.Platform.Hooks;
using Plm.Workflow.Engine;
using Plm.Workflow.Model;
using Plm.Workflow.Storage;
using Plm.Workflow.Templates;

namespace Plm.Workflow.Jobs;

/// <summary>
/// Calls a robot's action. It holds no lock or connection meanwhile: the action may be slow, or lead back here.
/// </summary>
internal sealed class ActionCaller(Database database, ProcessStore store, Peers peers, HookChannels channels)
{
    /// <summary>
    /// What to tell the process, or null when it no longer waits. Throws when the call is to be made again.
    /// </summary>
    public async Task<Command?> CallAsync(Call call, Job job)
    {
        var (process, actions) = await database.ReadAsync(
            call, async session => (await store.GetAsync(session, job.ProcessId), await ActionStore.AllAsync(session)));
        if (!IsDue(process, job))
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
            return new Return(job.Node, job.Pass, answer.Event, Job.Storable(answer.Message), answer.Variables)
            {
                Rewording = RewordingOf(answer.Passage),
            };
        }
        catch (RpcException failure) when (
            !call.Cancellation.IsCancellationRequested && (IsFinal(failure) || job.Attempts + 1 >= node.Count))
        {
            var error = string.Join(' ', [Failures.Describe(failure), .. failure.Problems()]);
            return new Fail(job.Node, job.Pass, Job.Storable(error));
        }
    }

    public static bool IsDue(ProcessRecord process, Job job) =>
        process.State.Awaits(job.Node, job.Pass) && !process.State.IsHalted(process.Template, job.Node);

    private static Rewording? RewordingOf(Passage? passage)
    {
        if (passage is not { Shared.Length: > 0 })
        {
            return null;
        }

        var byUser = passage.ByUser.Where(own => !own.Key.Contains('\0'))
            .ToDictionary(own => own.Key, own => Job.Storable(own.Value));
        return new(Job.Storable(passage.Shared), byUser);
    }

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
        Creator = process.Creator,
        Message = process.State.Message,
        Arguments = { job.Read<Dictionary<string, string>>() },
    };
}
