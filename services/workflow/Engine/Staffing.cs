using Plm.Workflow.Templates;

namespace Plm.Workflow.Engine;

/// <summary>Who has a part in a task: its role's members, their deputies, and those it is handed to.</summary>
internal sealed class Staffing(Run run)
{
    private readonly TaskItems _items = new(run);
    private readonly SelfApproval _selfApproval = new(run);

    private ProcessState State => run.State;

    /// <summary>
    /// Makes a task's items agree with its role. Votes that were cast stay. So does a disabled member's part, where its
    /// answer is needed or someone has taken it over, unless that member is being dropped on purpose.
    /// </summary>
    public void Staff(Node node, Func<string, bool>? drops = null)
    {
        var role = _items.RoleOf(node);
        string[] members = [.. run.Members(role).Union(StandInsWhoRejected(node))];
        WithdrawFromFormerMembers(node, members, drops ?? (_ => false));
        members = [.. members.Union(TakeDisabledBeforeTheirTurn(node))];
        if (members.Length == 0 && !_items.Live(node).Exists(item => item.IsOpen))
        {
            throw Refuse.Invalid($"Nobody fills the role {role}.");
        }

        var instructions = node.Text!.Fill(run.Values());
        foreach (var member in members)
        {
            if (!_items.Live(node).Exists(item => item.Member == member || item.Assignee == member))
            {
                var assignee = AssigneeFor(node, member, members);
                var pass = State[node.Name].Pass;
                _items.Open(new Item(State.Items.Count, node.Name, pass, member, assignee, instructions));
            }
        }

        if (_items.Live(node).Count < node.Task!.Required)
        {
            throw Refuse.Invalid(
                $"It needs {node.Task.Required} answers, and the role {role} has {members.Length} members.");
        }

        _items.RequireAnotherThanSubmitter(node);
        run.Update(node, open => open with { Incident = "" });
        _items.SetAsideOrRestore(node);
        run.Voting.CountVotes(node, force: false);
        ReportGone();
    }

    public void Reassign(int number, string to)
    {
        var (item, node) = _items.Workable(number, evenIfHalted: true);
        if (_items.Live(node).Exists(other => other.Assignee == to))
        {
            throw Run.WrongState($"{to} already has a part in this task, and nobody gets two votes.");
        }

        State.Items[number] = item with { Status = ItemStatus.Withdrawn };
        _items.Open(item with { Number = State.Items.Count, Assignee = to, Status = ItemStatus.Open }, item.Assignee);
        SettleAfterLeaving(node);
    }

    /// <summary>Refuses if only the submitter is left in the task, and ends an incident that is over.</summary>
    public void SettleAfterLeaving(Node node)
    {
        _items.RequireAnotherThanSubmitter(node);
        _items.SetAsideOrRestore(node);
        if (!_items.Live(node).Exists(_items.IsAbandoned) && _items.Live(node).Count >= node.Task!.Required)
        {
            run.Update(node, open => open with { Incident = "" });
        }
    }

    public void Reteam(Dictionary<string, string[]> roles, bool isByUser)
    {
        var removed = roles.ToDictionary(
            role => role.Key, role => (State.Team.GetValueOrDefault(role.Key) ?? []).Except(role.Value).ToList());

        // Which groups a disabled user is in is not known here, so any group that goes may have been theirs.
        bool Drops(string role, string user) => !roles[role].Contains($"user:{user}")
            && removed[role].Exists(one => one == $"user:{user}" || !one.StartsWith("user:", StringComparison.Ordinal));

        foreach (var (role, members) in roles)
        {
            if (!members.SequenceEqual(State.Team.GetValueOrDefault(role) ?? []))
            {
                State.Team[role] = members;
                run.Record("reteamed", Node.Root, ("role", role), ("members", string.Join(',', members)));
            }
        }

        foreach (var node in _items.Awaiting().Where(node => roles.ContainsKey(_items.RoleOf(node))))
        {
            run.Flow.Guarded(node, task => Staff(task, user => Drops(_items.RoleOf(task), user)));
        }

        if (isByUser)
        {
            RequireAnotherThanSubmitterIn([.. roles.Keys]);
        }
    }

    /// <summary>
    /// Dropping a required approver unasked could release what they would have rejected, so it is an incident.
    /// </summary>
    public void ReportGone()
    {
        foreach (var node in _items.Awaiting().Where(node => State[node.Name].Incident.Length == 0))
        {
            var live = _items.Live(node);
            var able = live.Count(item => item.Status != ItemStatus.SetAside && !_items.IsAbandoned(item));

            // With enough answers a task still waits for a binding member, or for someone besides the submitter.
            var nobodyIsLeft = live.TrueForAll(item => item.Status == ItemStatus.Completed || _items.IsAbandoned(item));
            if (live.Find(_items.IsAbandoned) is { } item && (able < node.Task!.RequiredOf(live.Count) || nobodyIsLeft))
            {
                run.Flow.Fail(node, $"{item.Assignee} can no longer sign in. Reassign their work item.");
            }
        }
    }

    /// <summary>
    /// Passes an overdue task to another role. With nobody new to ask, the missing votes would count as consent.
    /// </summary>
    public void Escalate(Node node, string role)
    {
        var voted = _items.Live(node).Where(item => item.Status == ItemStatus.Completed)
            .SelectMany(item => new[] { item.Assignee, item.Member });
        if (run.Members(role) is [_, ..] members && !members.Except(voted).Any())
        {
            throw Refuse.Invalid($"It is overdue, and everyone in the role {role} has already answered.");
        }

        var voters = _items.Live(node).Where(item => item.Status == ItemStatus.Completed).Select(item => item.Assignee);
        _selfApproval.RequireAnother(node, voters.Concat(run.Members(role)));
        run.Update(node, open => open with { Role = role });
        Staff(node, drops: _ => true);
    }

    private void WithdrawFromFormerMembers(Node node, string[] members, Func<string, bool> drops)
    {
        var live = _items.Live(node);
        var able = members.Union(live.Where(item => !_items.IsAbandoned(item)).Select(item => item.Member)).Count();
        var needsAll = node.Task!.Required == 0 || able < node.Task.Required;
        foreach (var item in live.Where(item => item.Status != ItemStatus.Completed && !members.Contains(item.Member)))
        {
            var isOnlyDisabled = run.World.Gone.Contains(item.Member) && !drops(item.Member);
            var stays = isOnlyDisabled && (needsAll || !_items.IsAbandoned(item));
            if (!stays)
            {
                _items.Put(item, ItemStatus.Withdrawn);
            }
        }
    }

    /// <summary>The member's deputy, where one may stand in, and otherwise the member.</summary>
    private string AssigneeFor(Node node, string member, string[] members)
    {
        if (run.World.Deputies.GetValueOrDefault(member) is not { } deputy)
        {
            return member;
        }

        var wouldVoteTwice = members.Contains(deputy) || _items.Live(node).Exists(item => item.Assignee == deputy);
        var wouldSignOwnRequest = (node.Task!.IsSigned && run.Members(Template.Creator).Contains(deputy))
            || deputy == _selfApproval.SubmitterIn(node);
        return wouldVoteTwice || wouldSignOwnRequest ? member : deputy;
    }

    /// <summary>Those who rejected an earlier pass in a member's place, and have not approved since.</summary>
    private IEnumerable<string> StandInsWhoRejected(Node node)
    {
        var answers = State.Items
            .Where(item => item.Node == node.Name && item.Pass < State[node.Name].Pass)
            .Where(item => item.Status == ItemStatus.Completed);
        return
            from own in answers.GroupBy(item => item.Assignee)
            where own.Last().Vote == Ballot.Reject && own.Any(item => item.Member != item.Assignee)
            where !run.World.Gone.Contains(own.Key) && own.Key != _selfApproval.SubmitterIn(node)
            select own.Key;
    }

    /// <summary>
    /// Those whose approval the review began with, and who were disabled before their turn. They get their part all the
    /// same, once, so that it is an incident just as if they had been disabled during it.
    /// </summary>
    private string[] TakeDisabledBeforeTheirTurn(Node node)
    {
        var needsAll = node.Task is { IsApproval: true, Required: 0 };
        if (!needsAll || !State.Expected.Remove(_items.RoleOf(node), out var expected))
        {
            return [];
        }

        var principals = State.Team.GetValueOrDefault(_items.RoleOf(node)) ?? [];
        return [.. expected.Intersect(run.World.Gone).Where(user => principals.Contains($"user:{user}"))];
    }

    /// <summary>The same for the tasks of some roles, whether they are open or still to come.</summary>
    private void RequireAnotherThanSubmitterIn(string[] roles)
    {
        var tasks = run.Template.Nodes.Values.Where(node => node.Task is not null);
        foreach (var node in tasks.Where(node => roles.Contains(_items.RoleOf(node))))
        {
            if (State[node.Name].State == RunState.NotStarted)
            {
                _selfApproval.RequireAnother(node, run.Members(_items.RoleOf(node)));
            }
            else if (State[node.Name].IsOpen)
            {
                _items.RequireAnotherThanSubmitter(node);
            }
        }
    }
}
