using Plm.Workflow.Templates;

namespace Plm.Workflow.Engine;

/// <summary>Passes the events of finished nodes along their links, loops included.</summary>
internal sealed class Routing(Run run)
{
    private ProcessState State => run.State;

    private Template Template => run.Template;

    public bool TakesLoop(Node node) => LinksTaken(node).Exists(link => link.IsLoop);

    /// <summary>
    /// Follows every link that some nodes of one block take. All is reset first, so that no loop undoes what another
    /// link of the same step has begun.
    /// </summary>
    public void Follow(List<Node> sources)
    {
        var host = sources[0].Host!;
        var links = sources.SelectMany(LinksTaken).ToList();
        var onward = links.FindAll(link => !link.IsLoop);
        var targets = links.Where(link => link.IsLoop).Select(link => link.To).Distinct().ToList();
        var given = sources.ToDictionary(source => source.Name, source => State[source.Name].Events);

        // A branch that an earlier pass began beside its loop starts afresh if this pass leads there too.
        var repeated = sources.SelectMany(TakeBackLinks).Intersect(onward.Select(link => link.To)).ToList();
        var reset = Reset([.. targets, .. repeated]);
        foreach (var source in onward.Select(link => link.From).Where(reset.Contains))
        {
            State.EventsBesideLoops[source] = given[source];
        }

        foreach (var target in Outermost(targets).TakeWhile(_ => State[host].IsOpen))
        {
            run.Flow.Reach(Template.Nodes[target]);
        }

        foreach (var link in onward.TakeWhile(_ => State[host].IsOpen))
        {
            Fire(link);
        }

        if (reset.Count > 0)
        {
            var again = Satisfied(host).FindAll(node => reset.Contains(node.Name) && !AwaitsNewPass(node, sources));
            ReachEach(again);
        }
    }

    /// <summary>Forgets a node and all that follows it, and reaches it again.</summary>
    public void GoBackTo(Node target)
    {
        Reset([target.Name]);
        run.Flow.Reach(target);
    }

    /// <summary>The nodes of a block that a loop has reset, although enough of their links stay fired.</summary>
    public List<Node> Satisfied(string block) =>
        [.. Template.Nodes.Values.Where(node => node.Host == block && IsReady(node))];

    /// <summary>Reaches nodes that fire again. They withdraw nothing, or they would undo the loop.</summary>
    public void ReachEach(List<Node> satisfied)
    {
        foreach (var node in satisfied.TakeWhile(node => State[node.Host!].IsOpen))
        {
            run.Flow.Reach(node);
        }
    }

    private List<Link> LinksTaken(Node node)
    {
        var events = State[node.Name].Events;
        var links = Template.From[node.Name].ToList();
        var loopingOn = links.Where(link => link.IsLoop).SelectMany(link => link.On).Intersect(events).ToList();

        // What is sent back for rework is not approved, whatever the other voters said.
        var standing = loopingOn.Contains(Ballot.Reject) ? [.. events.Except([Ballot.Approve])] : events;

        // Beside a loop that names its event, a link that names none is the way on for when there is no loop.
        bool IsOtherwise(Link link) => loopingOn.Count > 0 && link is { IsLoop: false, On: [] };
        return links.FindAll(link => link.Takes(link.IsLoop ? events : standing) && !IsOtherwise(link));
    }

    /// <summary>Returns where the links led that the node's earlier pass had fired.</summary>
    private List<string> TakeBackLinks(Node node)
    {
        var fired = Template.From[node.Name].Where(link => State.FiredLinks.Contains(link.Index)).ToList();
        State.FiredLinks.ExceptWith(fired.Select(link => link.Index));
        State.EventsBesideLoops.Remove(node.Name);
        return fired.ConvertAll(link => link.To);
    }

    /// <summary>Forgets some nodes and all that follows them, and returns their names.</summary>
    private HashSet<string> Reset(List<string> starts)
    {
        var ahead = starts.SelectMany(Template.Ahead).ToHashSet();
        if (ahead.Count == 0)
        {
            return ahead;
        }

        var blocks = ahead.Where(name => Template.Nodes[name].Kind == NodeKind.Block).ToList();
        ahead.UnionWith(blocks.SelectMany(Template.Inside).Select(node => node.Name));
        foreach (var node in Template.Nodes.Values.Where(node => ahead.Contains(node.Name)))
        {
            if (State[node.Name].IsOpen)
            {
                run.Flow.Close(node, RunState.Terminated);
            }

            State.Nodes.Remove(node.Name);
            State.EventsBesideLoops.Remove(node.Name);
        }

        State.FiredLinks.RemoveWhere(index => ahead.Contains(Template.Links[index].From));
        return ahead;
    }

    /// <summary>A target that follows another is reached in its turn, so that it works on the other's result.</summary>
    private List<string> Outermost(List<string> targets)
    {
        var following = targets.SelectMany(target => Template.Ahead(target).Except([target]));
        return [.. targets.Except(following)];
    }

    /// <summary>
    /// What lies on the loop waits for the work that is redone. A connector does not, unless it would only lead to the
    /// same loop again with nobody asked.
    /// </summary>
    private bool AwaitsNewPass(Node node, List<Node> sources)
    {
        var isConnector = node.Kind is NodeKind.And or NodeKind.Or or NodeKind.Threshold;
        var ahead = isConnector ? Template.AheadWithoutTasks(node.Name) : Template.Ahead(node.Name);
        return sources.Exists(source => ahead.Contains(source.Name));
    }

    private bool IsReady(Node node)
    {
        var into = Template.Into[node.Name];
        var needed = node.Kind switch
        {
            NodeKind.And => into.Count(),
            NodeKind.Threshold => node.Count,
            _ => 1,
        };
        return !State.Nodes.ContainsKey(node.Name)
            && into.Count(link => State.FiredLinks.Contains(link.Index)) >= needed;
    }

    private void Fire(Link link)
    {
        State.FiredLinks.Add(link.Index);
        var target = Template.Nodes[link.To];
        if (!IsReady(target))
        {
            return;
        }

        if (target.Withdraws)
        {
            CloseAllBehind(target);
        }

        run.Flow.Reach(target);
    }

    private void CloseAllBehind(Node join)
    {
        var behind = Template.Behind(join.Name);
        foreach (var node in Template.Nodes.Values.Where(node => behind.Contains(node.Name) && node != join))
        {
            // One that is not yet reached is closed too, so that an event still on its way cannot open it.
            if (State[node.Name].IsOpen)
            {
                run.Flow.Close(node, RunState.Terminated);
            }
            else
            {
                State.Nodes.TryAdd(node.Name, new(RunState.Terminated, 0));
            }
        }
    }
}
