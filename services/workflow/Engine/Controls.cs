using Plm.Workflow.Expressions;
using Plm.Workflow.Templates;
using Plm.Workflow.V1;

namespace Plm.Workflow.Engine;

/// <summary>What whoever manages a process can order of it, or of one of its nodes.</summary>
internal sealed class Controls(Run run)
{
    private readonly OrderedEndings _endings = new(run);

    private ProcessState State => run.State;

    public void Obey(Control control)
    {
        run.RequireOpen();
        if (!run.Template.Nodes.TryGetValue(control.Node, out var node))
        {
            throw Refuse.NotFound("node", control.Node);
        }

        _endings.RequirePossible(node, control);
        if (control.Time > run.World.Now && control.Order != ProcessOrder.Unspecified)
        {
            State.Alarms.Add(new(control.Time.Value, AlarmKind.Control, node.Name, control with { Time = null }));
            run.Record(
                "order-scheduled", node.Name, ("order", Words.Name(control.Order)),
                ("time", Variable.TextOf(control.Time)));
            return;
        }

        Execute(control, node);
    }

    private void Execute(Control control, Node node)
    {
        var current = State[node.Name];
        var liesInSuspended = node.Host is not null && State.IsHalted(run.Template, node.Host);
        switch (control.Order)
        {
            case ProcessOrder.Unspecified:
                throw Refuse.Field("the order", "given", "");
            case ProcessOrder.Suspend when current.State == RunState.Running:
                SuspendOrResume(node, RunState.Suspended);
                break;
            case ProcessOrder.Resume when current.State == RunState.Suspended:
                SuspendOrResume(node, RunState.Running);
                break;
            case ProcessOrder.Terminate when current.IsOpen:
                run.Flow.Close(node, RunState.Terminated);
                break;
            case var _ when liesInSuspended:
                throw Run.WrongState($"What {node.Name} lies in is suspended.", "Resume that first.");
            case ProcessOrder.Begin when current is { State: RunState.NotStarted, IsOpen: true }:
                Restart(node, run.Flow.Start);
                break;
            case ProcessOrder.Skip when current.State == RunState.NotStarted || current.Incident.Length > 0:
                _endings.Skip(node, control);
                break;
            case ProcessOrder.Complete when current.State == RunState.Running:
                _endings.Complete(node, control);
                break;
            case ProcessOrder.Retry when current.State != RunState.Suspended:
                Retry(node);
                break;
            default:
                throw Run.WrongState(
                    $"Cannot {Words.Name(control.Order)} {node.Title}: it is {Words.Name(current.State)}.");
        }
    }

    private void SuspendOrResume(Node node, RunState to)
    {
        run.Move(node, to);
        foreach (var one in run.OpenNodes.Where(one => one == node || one.LiesIn(node.Name)))
        {
            run.Work.Steer(one);
            if (State[one.Name].Events is [_, ..] held)
            {
                run.Flow.Finish(one, held);
            }
            else if (to == RunState.Running && one.Kind == NodeKind.Action
                && State[one.Name] is { State: RunState.Running, Incident: "" })
            {
                run.Flow.Guarded(one, run.Work.Begin);
            }
        }
    }

    /// <summary>
    /// Tries again what failed in a node. In a block that has come to a stand, any node can be gone back to.
    /// </summary>
    private void Retry(Node node)
    {
        if (node.Host is not null && State[node.Host].Incident.Length > 0
            && State[node.Name] is { IsOpen: false, Pass: > 0 })
        {
            Restart(run.Template.Nodes[node.Host], _ => run.Routing.GoBackTo(node));
            return;
        }

        var withIncident = run.OpenNodes
            .Where(one => one == node || one.LiesIn(node.Name))
            .Where(one => State[one.Name].Incident.Length > 0 && !State.IsHalted(run.Template, one.Name))
            .ToList();
        if (withIncident.Count == 0)
        {
            throw Run.WrongState($"There is no incident in {node.Title}.");
        }

        var failed = withIncident.FindAll(one => !IsAtStandstill(one));

        // Release 0.1.0 left a connector unfired after a loop. It fires once its block has no incident.
        var stranded = withIncident.FindAll(one => IsAtStandstill(one) && run.Routing.Satisfied(one.Name).Count > 0);
        if (failed.Count == 0 && stranded.Count == 0)
        {
            throw Run.WrongState("It has come to a stand.", "Name the node to go back to.");
        }

        stranded.ForEach(block => run.Update(block, open => open with { Incident = "" }));
        foreach (var one in failed.Where(one => State[one.Name].IsOpen))
        {
            Restart(one, BeginAgain);
        }
    }

    /// <summary>A block that runs has no work of its own, so its incident can only be that it cannot go on.</summary>
    private bool IsAtStandstill(Node withIncident) =>
        withIncident.Kind == NodeKind.Block && State[withIncident.Name].State == RunState.Running;

    /// <summary>
    /// An action keeps its pass, and so its idempotency key. A new sub-process or a new vote needs a new pass.
    /// </summary>
    private void BeginAgain(Node node)
    {
        var voted = node.Task is not null
            && State.ItemsOf(node.Name).All(item => item.Status is ItemStatus.Completed or ItemStatus.Withdrawn)
            && State.ItemsOf(node.Name).Any(item => item.Status == ItemStatus.Completed);
        if (State[node.Name].State == RunState.NotStarted)
        {
            run.Flow.Schedule(node);
        }
        else if (node.Kind == NodeKind.SubProcess || voted)
        {
            run.Flow.Close(node, RunState.Terminated);
            run.Flow.Reach(node, run.World.Now);
        }
        else
        {
            run.Work.Begin(node);
        }
    }

    private void Restart(Node node, Action<Node> work)
    {
        run.Update(node, open => open with { Incident = "" });
        run.Flow.Guarded(node, work);
    }
}
