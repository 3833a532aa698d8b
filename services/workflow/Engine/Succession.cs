using Plm.Workflow.Templates;

namespace Plm.Workflow.Engine;

/// <summary>
/// Puts a successor in a user's place. Votes that were cast stay, and no approval is left with fewer voices or with the
/// submitter's alone. The surroundings have the roles' members as they were before.
/// </summary>
internal sealed class Succession(Run run, string user, string successor)
{
    private ProcessState State => run.State;

    /// <summary>Those that are open, or that would be again if a colleague gave the task back.</summary>
    public static List<Item> ItemsOf(ProcessState state, string user) =>
        state.Items.FindAll(item => item.Assignee == user && (item.IsOpen || item.Status == ItemStatus.SetAside));

    /// <summary>The roles that name the user, of those that the process asks or passes on to a sub-process.</summary>
    public static List<string> RolesOf(Template template, ProcessState state, string user)
    {
        var passesOn = template.Nodes.Values.Any(node => node.Kind == NodeKind.SubProcess);
        return
        [
            .. from role in state.Team
               where role.Value.Contains($"user:{user}")
               where passesOn || role.Key == Template.Creator || template.Roles.ContainsKey(role.Key)
               select role.Key,
        ];
    }

    public void Apply()
    {
        var roles = RolesOf(run.Template, State, user);
        ItemsOf(State, user).ForEach(PassItem);
        foreach (var node in NodesToCome())
        {
            roles.ForEach(role => RequireSoundApproval(node, role));
        }

        roles.ForEach(PassRole);
    }

    private static string[] Replaced(string[] members, string old, string added) =>
        [.. members.Select(member => member == old ? added : member).Distinct()];

    /// <summary>Where any one member's answer is enough, one member fewer costs the task nothing.</summary>
    private bool NeedsAnyAnswer(Node node) =>
        node.Task is { Required: 1 } && !run.World.Binding.ContainsKey(run.Items.RoleOf(node));

    private void PassItem(Item item)
    {
        var node = run.Template.Nodes[item.Node];
        var hasOwnCopy = run.Items.Live(node)
            .Exists(other => other.Assignee == successor && other.Status != ItemStatus.Completed);
        if (hasOwnCopy && NeedsAnyAnswer(node))
        {
            run.Items.Put(item, ItemStatus.Withdrawn);
            run.Staffing.SettleAfterLeaving(node);
            return;
        }

        // Only an open item is reassigned. That sets it aside again if a colleague still has the task.
        State.Items[item.Number] = item with { Status = ItemStatus.Open };
        run.Staffing.Reassign(item.Number, successor);
    }

    private IEnumerable<Node> NodesToCome()
    {
        var ahead = run.OpenNodes.SelectMany(node => run.Template.Ahead(node.Name))
            .Where(name => State[name].State == RunState.NotStarted)
            .ToHashSet();
        return run.Template.Nodes.Values
            .Where(node => run.Template.Outwards(node).Any(one => ahead.Contains(one.Name)));
    }

    private void RequireSoundApproval(Node node, string role)
    {
        var approves = node.Task is { } task
            ? task.IsApproval && task.Role == role
            : node.Kind == NodeKind.SubProcess && ReviewRoles.Approves(role);
        if (!approves)
        {
            return;
        }

        if (run.Members(role).Contains(successor) && !NeedsAnyAnswer(node))
        {
            throw Run.WrongState($"{successor} is already in the role {role}, and nobody gets two votes.");
        }

        var members = run.Members(role).Except([user]).Union([successor]).ToList();
        if (node.Task is not null)
        {
            new SelfApproval(run).RequireAnother(node, members);
        }
        else if (members is [var only] && only == run.World.Submitter)
        {
            throw SelfApproval.Refusal(only);
        }
    }

    private void PassRole(string role)
    {
        var members = Replaced(State.Team[role], $"user:{user}", $"user:{successor}");
        State.Team[role] = members;
        run.Record("reteamed", Node.Root, ("role", role), ("members", string.Join(',', members)));
        if (State.Expected.TryGetValue(role, out var expected))
        {
            State.Expected[role] = Replaced(expected, user, successor);
        }

        // The user goes on binding, since items that were opened for them still name them as their member. Someone
        // whom the submitter had added must not come to bind with a vote of their own.
        var binding = State.Binding.GetValueOrDefault(role) ?? [];
        if (binding.Contains($"user:{user}") && !run.Members(role).Contains(successor))
        {
            State.Binding = new(State.Binding) { [role] = [.. binding, $"user:{successor}"] };
        }
    }
}
