using Plm.Workflow.Engine;
using Plm.Workflow.Model;
using Plm.Workflow.Stepping;
using Plm.Workflow.Storage;
using Plm.Workflow.V1;

namespace Plm.Workflow.Jobs;

/// <summary>Keeps a sub-process and its parent's node in step. Each side learns of the other through a job.</summary>
internal sealed class SubProcesses(ProcessStore store, ProcessDriver driver)
{
    private const int Deepest = 20;

    /// <summary>Returns the node's failure when the child cannot be started.</summary>
    public async Task<Command?> SteerAsync(Session session, ProcessRecord parent, Job job)
    {
        var origin = $"node:{parent.Id}:{job.Node}:{job.Pass}";
        var wanted = parent.State.Awaits(job.Node, job.Pass);
        var child = await store.LockByOriginAsync(session, origin);
        if (child is null && wanted && job.Read<Dictionary<string, string>?>() is { } inputs)
        {
            try
            {
                child = await StartAsync(session, parent, job, inputs, origin);
            }
            catch (RefusalException refusal)
            {
                return new Fail(job.Node, job.Pass, refusal.Message);
            }
        }

        var isHalted = parent.State.IsHalted(parent.Template, job.Node);
        if (child is not null && OrderFor(child.State.Process, wanted, isHalted) is { } order)
        {
            await driver.StepAsync(session, child, new Control(order));
        }

        return null;
    }

    public async Task<Command> OutcomeAsync(Session session, Job job)
    {
        var child = await store.GetAsync(session, job.Read<long>());
        return child.State.Process is { State: RunState.Executed or RunState.Skipped, Events: [var result] }
            ? new Return(job.Node, job.Pass, result, child.State.Message, child.State.Variables)
            : new Fail(
                job.Node, job.Pass, $"Process {child.Id} was {child.StateName}. {child.State.Message}".TrimEnd());
    }

    private static ProcessOrder? OrderFor(NodeRun child, bool isWanted, bool isParentHalted) => child switch
    {
        { IsOpen: true } when !isWanted => ProcessOrder.Terminate,
        { State: RunState.Running } when isParentHalted => ProcessOrder.Suspend,
        { State: RunState.Suspended } when !isParentHalted => ProcessOrder.Resume,
        _ => null,
    };

    private async Task<ProcessRecord?> StartAsync(
        Session session, ProcessRecord parent, Job job, Dictionary<string, string> inputs, string origin)
    {
        if (parent.Depth >= Deepest)
        {
            throw Refuse.Invalid($"Sub-processes nest {Deepest} deep at most.");
        }

        var draft = await driver.DraftAsync(
            session, parent.Template.Nodes[job.Node].Target, parent.VersionId, parent.ObjectNumber);

        // A bad input is refused before anything is stored, since this transaction goes on to record the failure.
        var variables = inputs.ToDictionary(
            input => input.Key, input => draft.Template.Variable(input.Key).Normalize(input.Value));
        var child = parent with
        {
            Template = draft.Template,
            TemplateVersion = draft.TemplateVersion,
            State = new(),
            ParentId = parent.Id,
            ParentNode = job.Node,
            ParentPass = job.Pass,
            Depth = parent.Depth + 1,
        };
        var launch = new Launch(parent.State.Team.Where(role => role.Value.Length > 0).ToDictionary(), variables)
        {
            Binding = parent.State.Binding,
            Expected = parent.State.Expected,
            FollowsRobot = parent.State.FollowsRobot,
        };
        return await driver.StartAsync(session, child, launch, origin);
    }
}
