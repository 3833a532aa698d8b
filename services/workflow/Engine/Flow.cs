using Plm.Workflow.Expressions;
using Plm.Workflow.Templates;

namespace Plm.Workflow.Engine;

/// <summary>Reaches, finishes and closes nodes, until the process has to wait.</summary>
internal sealed class Flow(Run run)
{
    private readonly Queue<(Node Node, int Pass)> _finished = [];

    private ProcessState State => run.State;

    private Template Template => run.Template;

    /// <summary>Goes on until only people, robots, clocks or events can move the process.</summary>
    public void Settle()
    {
        do
        {
            while (_finished.TryDequeue(out var step))
            {
                if (IsCurrent(step))
                {
                    Propagate(step.Node);
                }
            }

            run.Work.SynchronizeOnVariables();
        }
        while (_finished.Count > 0 || FreeStranded());

        ReportStandstills();
    }

    /// <summary>Opens a new pass of a node, which starts now or at its time.</summary>
    public void Reach(Node node, DateTimeOffset? time = null)
    {
        State.Passes[node.Name] = State.Passes.GetValueOrDefault(node.Name) + 1;
        State.Nodes[node.Name] = new(RunState.NotStarted, State.Passes[node.Name]);
        State.AutomaticSteps++;
        if (State.AutomaticSteps > run.World.StepLimit)
        {
            Fail(
                node,
                $"It took more than {run.World.StepLimit} steps without a wait, which is the limit AutomaticSteps.");
        }
        else if (State.Skips.Remove(node.Name, out var given))
        {
            Finish(node, [given], RunState.Skipped);
        }
        else if (State.SkipsWithoutPropagation.Remove(node.Name, out var kept))
        {
            Finish(node, kept, RunState.Skipped, propagates: false);
        }
        else
        {
            Guarded(node, _ => Schedule(node, time));
        }
    }

    public void Schedule(Node node, DateTimeOffset? time = null)
    {
        var start = time ?? node.After?.From(run.World.Now, run.Values);
        if (start > run.World.Now)
        {
            State.Alarms.Add(new(start.Value, AlarmKind.Start, node.Name));
        }
        else
        {
            Start(node);
        }
    }

    public void Start(Node node)
    {
        State.Alarms.RemoveAll(alarm => alarm.Node == node.Name && alarm.Kind == AlarmKind.Start);
        run.Clock.SetDeadline(node);
        run.Move(node, RunState.Running);
        run.Work.Begin(node);
    }

    /// <summary>Does a node's work, and treats what goes wrong in it as that node's error.</summary>
    public void Guarded(Node node, Action<Node> work)
    {
        try
        {
            work(node);
        }
        catch (Exception failure) when (failure is ExpressionException or RefusalException)
        {
            Fail(node, failure.Message);
        }
    }

    public void Finish(Node node, string[] events, RunState how = RunState.Executed, bool propagates = true)
    {
        run.Update(node, open => open with { Events = events });
        if (how == RunState.Executed && State.IsHalted(Template, node.Name))
        {
            return;
        }

        Close(node, how);
        if (node.Kind is NodeKind.Task or NodeKind.Action or NodeKind.Block or NodeKind.SubProcess)
        {
            run.Record("result-set", node.Name, ("events", string.Join(',', events)));
        }

        if (propagates && node.Host is not null)
        {
            _finished.Enqueue((node, State[node.Name].Pass));
        }
    }

    /// <summary>Ends a node and all that is open inside it, with their items, alarms and sub-processes.</summary>
    public void Close(Node node, RunState how)
    {
        var inner = node.Kind == NodeKind.Block ? run.OpenNodes.Where(one => one.Host == node.Name).ToList() : [];
        inner.ForEach(one => Close(one, RunState.Terminated));
        run.Items.Withdraw(node);
        State.Alarms.RemoveAll(alarm => alarm.Node == node.Name || node.Host is null);
        run.Update(node, open => open with { Incident = "" });
        run.Move(node, how);
        run.Work.Steer(node);
    }

    public void Fail(Node node, string error)
    {
        var text = node.Host is null ? error : $"The step {node.Name} failed: {error}";
        run.Record("error", node.Name, ("error", error));
        run.Tell(run.Members(Template.Creator), text);
        if (!node.AbortsOnError)
        {
            run.Update(node, open => open with { Incident = text });
            return;
        }

        Abort(node, text);
    }

    /// <summary>Ends a node and all around it, up to the process.</summary>
    public void Abort(Node node, string reason)
    {
        State.Message = reason;
        Template.Outwards(node).ToList().ForEach(one => Close(one, RunState.Aborted));
    }

    private bool IsCurrent((Node Node, int Pass) step) =>
        State[step.Node.Name].Pass == step.Pass && State[step.Node.Host!].IsOpen;

    private void Propagate(Node node)
    {
        if (node.Kind == NodeKind.End)
        {
            Finish(Template.Nodes[node.Host!], [node.Target]);
        }
        else if (run.Routing.TakesLoop(node))
        {
            // The first loop could reset the others' sources, so those that have finished too loop with it.
            var others = _finished.Where(IsCurrent).Select(step => step.Node)
                .Where(other => other.Host == node.Host && run.Routing.TakesLoop(other));
            run.Routing.Follow([node, .. others]);
        }
        else
        {
            run.Routing.Follow([node]);
        }
    }

    /// <summary>The running blocks in which nothing is open, from the inside out.</summary>
    private List<Node> Standstills() =>
        [.. run.OpenNodes.Where(node => node.Kind == NodeKind.Block).Reverse().Where(IsAtStandstill)];

    private bool IsAtStandstill(Node block) =>
        State[block.Name] is { State: RunState.Running, Incident: "", Events: [] }
        && !run.OpenNodes.Any(node => node.Host == block.Name);

    /// <summary>Reaches what has waited in vain for a loop's new pass, and says whether there was any.</summary>
    private bool FreeStranded()
    {
        var stranded = Standstills().Where(block => !State.IsHalted(Template, block.Name))
            .SelectMany(block => run.Routing.Satisfied(block.Name))
            .ToList();
        run.Routing.ReachEach(stranded);
        return stranded.Count > 0;
    }

    private void ReportStandstills()
    {
        // An abort in one block ends the others.
        foreach (var block in Standstills().Where(IsAtStandstill))
        {
            var joins = Template.Nodes.Values
                .Where(node => node.Host == block.Name && !State.Nodes.ContainsKey(node.Name))
                .Where(node => Template.Into[node.Name].Any(link => State.FiredLinks.Contains(link.Index)))
                .Select(node => $"{node.Name} waits for links that can no longer fire");
            Fail(block, $"It cannot go on: {string.Join(", and ", joins.DefaultIfEmpty("no branch reached an end"))}.");
        }
    }
}
