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
        var waiting = targets.Count > 0 ? Satisfied(host) : [];

        // What was begun beside a loop starts afresh when a later pass, or the flow itself, gets there.
        var takenBack = sources.SelectMany(TakeBackLinks).ToList();
        var repeated = onward
            .Where(link => State.BesideLoops.Contains(link.To) && (takenBack.Contains(link) || !IsBesideLoop(link)))
            .Select(link => link.To);
        var reset = Reset([.. targets, .. repeated]);
        foreach (var source in onward.Select(link => link.From).Where(reset.Contains))
        {
            State.EventsBesideLoops[source] = given[source];
        }

        foreach (var target in Outermost(targets).TakeWhile(_ => State[host].IsOpen))
        {
            Reach(Template.Nodes[target]);
        }

        foreach (var link in onward.TakeWhile(_ => State[host].IsOpen))
        {
            Fire(link);
        }

        if (targets.Count > 0)
        {
            // One that waits for the pass of another loop goes on waiting.
            var again = Satisfied(host).Except(waiting).Where(node => reset.Contains(node.Name));
            ReachEach([.. again.Where(node => !AwaitsNewPass(node, sources))]);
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
            Reach(node);
        }
    }

    private static int LinksNeeded(Node node, int links) => node.Kind switch
    {
        NodeKind.And => links,
        NodeKind.Threshold => node.Count,
        _ => 1,
    };

    private List<Link> LinksTaken(Node node)
    {
        var events = State[node.Name].Events;
        var links = Template.From[node.Name].Where(link => link.Takes(events)).ToList();
        var loops = links.FindAll(link => link.IsLoop);
        if (loops.Count == 0)
        {
            return links;
        }

        var loopingOn = loops.SelectMany(link => link.On).Intersect(events).ToList();
        return links.FindAll(link => link.IsLoop ? !PassesRework(link) : GoesBesideLoop(link, events, loopingOn));
    }

    /// <summary>A side branch must not open a step that waits for the work that is redone.</summary>
    private bool PassesRework(Link loop) => State.BesideLoops.Contains(loop.From) && !State.Nodes.ContainsKey(loop.To);

    private bool GoesBesideLoop(Link link, string[] events, List<string> loopingOn)
    {
        if (link.On.Exists(loopingOn.Contains))
        {
            return true;
        }

        // Beside a loop that names its event, a link that names none is the way on for when there is no loop.
        if (link.On.Count == 0 && loopingOn.Count > 0)
        {
            return false;
        }

        // What is sent back for rework is not approved and goes no further, whatever the other voters said.
        return State.FollowsOtherVotes
            && link.Takes(events.Except([Ballot.Approve]))
            && SideBranches.OnlyInvolvesPeople(Template, link.To);
    }

    /// <summary>Returns the links that the node's earlier pass had fired.</summary>
    private List<Link> TakeBackLinks(Node node)
    {
        var fired = Template.From[node.Name].Where(link => State.FiredLinks.Contains(link.Index)).ToList();
        State.FiredLinks.ExceptWith(fired.Select(link => link.Index));
        State.EventsBesideLoops.Remove(node.Name);
        return fired;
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
            State.BesideLoops.Remove(node.Name);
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

    /// <summary>What lies on the loop waits for the work that is redone.</summary>
    private bool AwaitsNewPass(Node node, List<Node> sources) =>
        Template.Ahead(node.Name).Overlaps(sources.Select(source => source.Name));

    private bool IsReady(Node node) =>
        !State.Nodes.ContainsKey(node.Name)
        && HasEnough(node, _ => true)
        && !(RestsOnSideBranch(node) && SideBranches.Concludes(Template, node));

    private bool HasEnough(Node node, Func<Link, bool> counts)
    {
        var into = Template.Into[node.Name].ToList();
        var fired = into.Count(link => State.FiredLinks.Contains(link.Index) && counts(link));
        return fired >= LinksNeeded(node, into.Count);
    }

    /// <summary>Whether the link comes from a pass that was sent back, directly or through other nodes.</summary>
    private bool IsBesideLoop(Link link) =>
        State.EventsBesideLoops.ContainsKey(link.From) || State.BesideLoops.Contains(link.From);

    private bool RestsOnSideBranch(Node node) =>
        HasEnough(node, _ => true) && !HasEnough(node, link => !IsBesideLoop(link));

    private void Reach(Node node)
    {
        if (RestsOnSideBranch(node))
        {
            State.BesideLoops.Add(node.Name);
        }

        run.Flow.Reach(node);
    }

    private void Fire(Link link)
    {
        State.FiredLinks.Add(link.Index);
        var target = Template.Nodes[link.To];
        if (!IsReady(target))
        {
            return;
        }

        // Behind a side branch lies the work that the loop has reopened.
        if (target.Withdraws && !RestsOnSideBranch(target))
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
                run.Flow.Close(node, RunState.Terminated);
            }
            else
            {
                State.Nodes.TryAdd(node.Name, new(RunState.Terminated, 0));
            }
        }
    }
}
