using Plm.Workflow.Expressions;
using Plm.Workflow.Templates;

namespace Plm.Workflow.Engine;

/// <summary>Reaches, finishes and closes nodes, and passes their events along the links.</summary>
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
                if (State[step.Node.Name].Pass == step.Pass && State[step.Node.Host!].IsOpen)
                {
                    Propagate(step.Node);
                }
            }

            run.Work.SynchronizeOnVariables();
        }
        while (_finished.Count > 0);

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

    public void Finish(Node node, string[] events, RunState how = RunState.Executed)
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

        if (node.Host is not null)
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

    /// <summary>Forgets a node and all that follows it, and reaches it again.</summary>
    public void Loop(Node target)
    {
        var ahead = Template.Ahead(target.Name);
        var blocks = ahead.Where(name => Template.Nodes[name].Kind == NodeKind.Block).ToList();
        ahead.UnionWith(blocks.SelectMany(Template.Inside).Select(node => node.Name));
        foreach (var node in Template.Nodes.Values.Where(node => ahead.Contains(node.Name)))
        {
            if (State[node.Name].IsOpen)
            {
                Close(node, RunState.Terminated);
            }

            State.Nodes.Remove(node.Name);
        }

        State.FiredLinks.RemoveWhere(index => ahead.Contains(Template.Links[index].From));
        Reach(target);
    }

    private void Propagate(Node node)
    {
        var finished = State[node.Name];
        if (node.Kind == NodeKind.End)
        {
            Finish(Template.Nodes[node.Host!], [node.Target]);
            return;
        }

        // A loop comes first, and resets its source: an event of the last pass must not also lead onwards.
        foreach (var link in Template.From[node.Name].Where(link => link.Takes(finished.Events))
            .OrderBy(link => !link.IsLoop))
        {
            if (State[node.Name] != finished || !State[node.Host!].IsOpen)
            {
                return;
            }

            if (link.IsLoop)
            {
                Loop(Template.Nodes[link.To]);
            }
            else
            {
                Fire(link);
            }
        }
    }

    private void Fire(Link link)
    {
        State.FiredLinks.Add(link.Index);
        var target = Template.Nodes[link.To];
        var into = Template.Into[link.To];
        var needed = target.Kind switch
        {
            NodeKind.And => into.Count(),
            NodeKind.Threshold => target.Count,
            _ => 1,
        };
        if (State.Nodes.ContainsKey(target.Name) || into.Count(one => State.FiredLinks.Contains(one.Index)) < needed)
        {
            return;
        }

        if (target.Withdraws)
        {
            CloseAllBehind(target);
        }

        Reach(target);
    }

    private void CloseAllBehind(Node join)
    {
        var behind = Template.Behind(join.Name);
        foreach (var node in Template.Nodes.Values.Where(node => behind.Contains(node.Name) && node != join))
        {
            // One that is not yet reached is closed too, so that an event still on its way cannot open it.
            if (State[node.Name].IsOpen)
            {
                Close(node, RunState.Terminated);
            }
            else
            {
                State.Nodes.TryAdd(node.Name, new(RunState.Terminated, 0));
            }
        }
    }

    private void ReportStandstills()
    {
        foreach (var block in run.OpenNodes.Where(node => node.Kind == NodeKind.Block).Reverse().ToList())
        {
            if (State[block.Name] is { State: RunState.Running, Incident: "", Events: [] }
                && !run.OpenNodes.Any(node => node.Host == block.Name))
            {
                var joins = Template.Nodes.Values.Where(
                    node => node.Host == block.Name && !State.Nodes.ContainsKey(node.Name))
                    .Where(node => Template.Into[node.Name].Any(link => State.FiredLinks.Contains(link.Index)))
                    .Select(node => $"{node.Name} waits for links that can no longer fire");
                Fail(
                    block,
                    $"It cannot go on: {string.Join(", and ", joins.DefaultIfEmpty("no branch reached an end"))}.");
            }
        }
    }
}
