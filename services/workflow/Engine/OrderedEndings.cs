using Plm.Workflow.Templates;
using Plm.Workflow.V1;

namespace Plm.Workflow.Engine;

/// <summary>Skips or completes a node on a manager's order, with the events that the order names.</summary>
internal sealed class OrderedEndings(Run run)
{
    private ProcessState State => run.State;

    /// <summary>Refuses what could never be obeyed, so that an order for a later time is refused now.</summary>
    public void RequirePossible(Node node, Control control)
    {
        if (control.Events.Length > 0 && control.Order != ProcessOrder.Complete)
        {
            throw Refuse.Invalid("Only a node that is completed gives several events.");
        }

        var endsNode = node.Host is not null && control.Order is ProcessOrder.Skip or ProcessOrder.Complete;
        if (!control.Propagates && !endsNode)
        {
            throw Refuse.Invalid("Only a node that is skipped or completed has events to hold back.");
        }

        if (control.Order == ProcessOrder.Complete)
        {
            RequireCompletable(node);
            RequireNoConsent(node, EventsOf(node, control));
        }
    }

    public void Complete(Node node, Control control)
    {
        // What follows may quote the message, which must not be that of an earlier step.
        State.Message = $"A manager of the process completed {node.Name}.";
        run.Flow.Finish(node, EventsOf(node, control), RunState.Executed, control.Propagates);
    }

    public void Skip(Node node, Control control)
    {
        var events = EventsOf(node, control);
        if (State[node.Name].IsOpen)
        {
            run.Flow.Finish(node, events, RunState.Skipped, control.Propagates);
            return;
        }

        if (control.Propagates)
        {
            State.Skips[node.Name] = events[0];
            State.SkipsWithoutPropagation.Remove(node.Name);
        }
        else
        {
            State.SkipsWithoutPropagation[node.Name] = events;
            State.Skips.Remove(node.Name);
        }

        run.Record("order-scheduled", node.Name, ("order", "skip"), ("events", string.Join(',', events)));
    }

    /// <summary>To call any of these done would hide an approval inside it, or a move that has not happened.</summary>
    private static void RequireCompletable(Node node)
    {
        if (node.Kind is NodeKind.Block or NodeKind.SubProcess)
        {
            throw Run.WrongState(
                $"Cannot complete {node.Title}: its own steps decide its result.", "Name the step to complete.");
        }

        if (node.Kind == NodeKind.Action && ActionHook.IsOurs(node.Target))
        {
            throw Run.WrongState(
                $"Cannot complete {node.Title}: only {node.Target} can say what it has done.",
                "If it has failed, retry or skip it.");
        }
    }

    /// <summary>A manager may turn down what others are to approve or sign, but may not answer for them.</summary>
    private void RequireNoConsent(Node node, string[] events)
    {
        if (node.Task is not ({ IsApproval: true } or { IsSigned: true }))
        {
            return;
        }

        var sendingBack = run.Template.From[node.Name].Where(link => link.IsLoop).SelectMany(link => link.On)
            .Except([Ballot.Approve])
            .Append(Ballot.Reject);
        if (events.Except(sendingBack).FirstOrDefault() is { } consent)
        {
            throw new RefusalException(
                ErrorReason.NotAuthorized, $"Only those who are asked in {node.Title} can answer {consent}.")
            {
                Remedy = "Reassign their work items, or change the members of the role.",
            };
        }
    }

    private string[] EventsOf(Node node, Control control)
    {
        var offered = node.Events.Union(run.Template.From[node.Name].SelectMany(link => link.On)).ToList();
        var named = control.Event.Length > 0 ? [control.Event, .. control.Events] : control.Events;
        if (named.Length == 0 && !control.Propagates)
        {
            return [];
        }

        var events = named.Length > 0 ? named : [node.FallbackAmong(offered) ?? ""];
        if (events.Except(offered).FirstOrDefault() is { } unknown)
        {
            throw Refuse.Field($"the event that {node.Title} gives", string.Join(" or ", offered), unknown);
        }

        return [.. events.Distinct().Order(StringComparer.Ordinal)];
    }
}
