using Plm.Workflow.Expressions;
using Plm.Workflow.Templates;

namespace Plm.Workflow.Engine;

/// <summary>Alarms: timed starts and orders, timers, deadlines and their reminders.</summary>
internal sealed class Clockwork(Run run)
{
    private ProcessState State => run.State;

    public void SetDeadline(Node node)
    {
        if (node.Deadline is not { } deadline)
        {
            return;
        }

        var due = deadline.Due.From(run.World.Now, run.Values);
        run.Update(node, open => open with { Due = due });
        State.Alarms.Add(new(due, AlarmKind.Deadline, node.Name));
        State.Alarms.AddRange(
            deadline.Reminders.Where(offset => due - run.World.Now > -offset)
                .Select(offset => new Alarm(due + offset, AlarmKind.Remind, node.Name)));
    }

    public void Poll(Node node)
    {
        if (node.Subscription!.Every is { } period)
        {
            State.Alarms.Add(new(run.World.Now + period, AlarmKind.Poll, node.Name));
        }
    }

    /// <summary>Rings them in order. Each is removed in the step that acts on it, so none rings twice.</summary>
    public void RingDue()
    {
        while (State.NextAlarm(run.Template) is { } alarm && alarm.Time <= run.World.Now)
        {
            State.Alarms.Remove(alarm);
            run.Flow.Guarded(run.Template.Nodes[alarm.Node], node => Ring(alarm, node));
            run.Flow.Settle();
        }
    }

    private void Ring(Alarm alarm, Node node)
    {
        switch (alarm.Kind)
        {
            case AlarmKind.Start:
                run.Flow.Start(node);
                break;
            case AlarmKind.Ring:
                run.Flow.Finish(node, [Node.Done]);
                break;
            case AlarmKind.Poll:
                Poll(node);
                break;
            case AlarmKind.Control:
                Obey(alarm.Control!);
                break;
            case AlarmKind.Remind:
                Remind(node, alarm.Time < State[node.Name].Due);
                break;
            default:
                Expire(node);
                break;
        }
    }

    /// <summary>An order that no longer fits is no fault of its node, so it is only reported.</summary>
    private void Obey(Control control)
    {
        try
        {
            run.Controls.Obey(control);
        }
        catch (RefusalException refusal)
        {
            run.Record("order-dropped", control.Node, ("reason", refusal.Message));
        }
    }

    private void Remind(Node node, bool early)
    {
        var assignees = State.ItemsOf(node.Name).Where(item => item.IsOpen).Select(item => item.Assignee);
        var others = node.Deadline!.Notify.Where(_ => !early || node.Task is null).SelectMany(run.Members);
        run.Tell(
            assignees.Concat(others),
            $"The deadline of {node.Title} {(early ? "is" : "was")} {Variable.TextOf(State[node.Name].Due)}.");
    }

    private void Expire(Node node)
    {
        var deadline = node.Deadline!;
        run.Record("overdue", node.Name, ("consequence", Words.Name(deadline.Consequence)));
        Remind(node, early: false);
        if (deadline.Consequence == Overdue.Reassign)
        {
            run.Staffing.Escalate(node, deadline.ReassignTo);
        }
        else if (deadline.Consequence == Overdue.Complete && node.Task is not null)
        {
            run.Voting.CountVotes(node, force: true);
        }
        else if (deadline.Consequence != Overdue.Notify)
        {
            run.Flow.Finish(
                node, [node.Fallback!], deadline.Consequence == Overdue.Skip ? RunState.Skipped : RunState.Executed);
        }
    }
}
