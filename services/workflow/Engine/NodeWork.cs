using Plm.Workflow.Expressions;
using Plm.Workflow.Templates;

namespace Plm.Workflow.Engine;

/// <summary>What each kind of node does once it has started.</summary>
internal sealed class NodeWork(Run run)
{
    public void Begin(Node node)
    {
        var pass = run.State[node.Name].Pass;
        switch (node.Kind)
        {
            case NodeKind.Block:
                run.Flow.Reach(run.Template.StartOf(node.Name));
                break;
            case NodeKind.Task:
                run.Staffing.Staff(node);
                break;
            case NodeKind.Timer:
                run.State.Alarms.Add(new(node.Wait!.From(run.World.Now, run.Values), AlarmKind.Ring, node.Name));
                break;
            case NodeKind.Action:
                var arguments = node.Arguments.ToDictionary(one => one.Key, one => one.Value.Fill(run.Values()));
                run.Effects.Add(new CallAction(node.Name, pass, arguments));
                break;
            case NodeKind.SubProcess:
                run.Effects.Add(new SteerChild(node.Name, pass, Evaluate(node, run.Values())));
                break;
            case NodeKind.Synchronization:
                run.Effects.Add(new Subscribed());
                run.Clock.Poll(node);
                break;
            default:
                run.Flow.Finish(node, [Compute(node)]);
                break;
        }
    }

    public void Steer(Node node)
    {
        if (node.Kind == NodeKind.SubProcess)
        {
            run.Effects.Add(new SteerChild(node.Name, run.State[node.Name].Pass, null));
        }
    }

    public void TakeOutcome(Node node, Return outcome)
    {
        var name = outcome.Event.Length > 0 ? outcome.Event : Node.Done;
        run.State.Rewording = outcome.Rewording ?? run.State.Rewording;
        if (node is { Kind: NodeKind.Action, Target: "lifecycle.promote" } && name == "sent-back")
        {
            // The gate's review is over, and whatever follows the node would take the version for promoted.
            run.Tell(run.Members(Template.Creator), outcome.Message);
            run.Flow.Abort(node, outcome.Message);
            return;
        }

        if (!run.Template.LeadsOn(node, name))
        {
            throw Refuse.Invalid($"It gave {Refuse.Quote(name)}, and no link leads on from that.");
        }

        run.Set(node.Name, node.Kind == NodeKind.Action ? outcome.Variables : OutputsOf(node, outcome));
        run.State.Message = outcome.Message.Length > 0 ? outcome.Message : run.State.Message;
        run.Flow.Finish(node, [name]);
    }

    public void Synchronize(Node node, Heard? heard)
    {
        var values = run.Values(heard);
        if (node.Condition?.Holds(values) != false)
        {
            Assign(node, values);
            run.Flow.Finish(node, [Node.Done]);
        }
    }

    /// <summary>Checks the conditions that wait for no event, since any step may have made them true.</summary>
    public void SynchronizeOnVariables()
    {
        foreach (var node in run.OpenNodes.Where(node => node.Subscription is { Event: "" }))
        {
            if (run.State[node.Name] is { Incident: "" } open && run.State.Awaits(node.Name, open.Pass))
            {
                run.Flow.Guarded(node, _ => Synchronize(node, null));
            }
        }
    }

    private static Dictionary<string, string> Evaluate(Node node, Dictionary<string, object?> values) =>
        node.Sets.ToDictionary(set => set.Key, set => Variable.TextOf(set.Value.Evaluate(values)));

    private static Dictionary<string, string> OutputsOf(Node subProcess, Return outcome)
    {
        var outputs = new Dictionary<string, string>();
        foreach (var (own, theirs) in subProcess.Outputs)
        {
            if (!outcome.Variables.TryGetValue(theirs, out var value))
            {
                throw Refuse.NotFound("output", theirs);
            }

            outputs[own] = value;
        }

        return outputs;
    }

    private static string Choose(Node conditional, Dictionary<string, object?> values)
    {
        foreach (var (condition, eventName) in conditional.Cases)
        {
            if (condition.Holds(values))
            {
                return eventName;
            }
        }

        return conditional.Default.Length > 0
            ? conditional.Default
            : throw new ExpressionException("No case holds, and there is no default.");
    }

    private void Assign(Node node, Dictionary<string, object?> values) => run.Set(node.Name, Evaluate(node, values));

    private string Compute(Node node)
    {
        if (node.Kind == NodeKind.Conditional)
        {
            return Choose(node, run.Values());
        }

        if (node.Kind == NodeKind.Expression)
        {
            Assign(node, run.Values());
        }
        else if (node.Kind == NodeKind.Notification)
        {
            run.Tell(node.Recipients.SelectMany(run.Members), node.Text!.Fill(run.Values()));
        }

        return Node.Done;
    }
}
