using Plm.Workflow.Templates;

namespace Plm.Workflow.Engine;

/// <summary>The engine: a pure function of a state, a command and the surroundings, which include the time.</summary>
internal static class Machine
{
    /// <summary>Throws a refusal, and changes nothing, when the command does not fit the state.</summary>
    public static (ProcessState State, List<Effect> Effects) Step(
        Template template, ProcessState before, Command command, Surroundings world)
    {
        var run = new Run(template, before.Copy(), world);
        if (command is not (Return or Fail))
        {
            run.State.AutomaticSteps = 0;
        }

        Apply(run, command);
        run.Flow.Settle();
        return (run.State, run.Effects);
    }

    private static void Apply(Run run, Command command)
    {
        switch (command)
        {
            case Launch launch:
                Start(run, launch);
                break;
            case Complete answer:
                run.Voting.Complete(answer);
                break;
            case Accept accept:
                run.Voting.Accept(accept.Item);
                break;
            case Decline decline:
                run.Voting.Decline(decline.Item);
                break;
            case Reassign reassign:
                run.Staffing.Reassign(reassign.Item, reassign.To);
                break;
            case HandOver handOver:
                new Succession(run.RequireOpen(), handOver.From, handOver.To).Apply();
                break;
            case SetVariables given:
                run.RequireOpen().Set(Node.Root, given.Variables);
                break;
            case Reteam reteam:
                run.RequireOpen().Staffing.Reteam(reteam.Roles, reteam.IsByUser);
                break;
            case Inform inform:
                run.Tell(inform.Users, inform.Text);
                break;
            case Tick:
                run.Clock.RingDue();
                break;
            case Recheck:
                run.Staffing.ReportGone();
                break;
            case Control control:
                run.Controls.Obey(control);
                break;
            case Hear hear:
                IfAwaited(run, hear.Node, hear.Pass, node => run.Work.Synchronize(node, hear.Event));
                break;
            case Return outcome:
                IfAwaited(run, outcome.Node, outcome.Pass, node => run.Work.TakeOutcome(node, outcome));
                break;
            case Fail fail:
                IfAwaited(run, fail.Node, fail.Pass, node => run.Flow.Fail(node, fail.Error));
                break;
            default:
                throw new ArgumentOutOfRangeException(nameof(command));
        }
    }

    private static void Start(Run run, Launch launch)
    {
        foreach (var (role, members) in run.Template.Roles)
        {
            run.State.Team[role] = [.. members];
        }

        foreach (var (role, members) in launch.Team)
        {
            run.State.Team[role] = members;
        }

        foreach (var variable in run.Template.Variables.Values)
        {
            run.State.Variables[variable.Name] = variable.Default;
        }

        run.State.Binding = launch.Binding;
        run.State.Expected = launch.Expected is null
            ? launch.Team.ToDictionary(
                role => role.Key,
                role => Array.FindAll(run.Members(role.Key), user => role.Value.Contains($"user:{user}")))
            : new(launch.Expected);
        run.State.FollowsRobot = launch.FollowsRobot;
        run.State.FollowsOtherVotes = true;
        run.Record("created", Node.Root);
        run.Set(Node.Root, launch.Variables);
        run.Flow.Reach(run.Template.Nodes[Node.Root], launch.Time);
    }

    /// <summary>News for a pass that has ended comes too late, and is dropped.</summary>
    private static void IfAwaited(Run run, string node, int pass, Action<Node> step)
    {
        if (run.State.Awaits(node, pass))
        {
            run.Flow.Guarded(run.Template.Nodes[node], step);
        }
    }
}
