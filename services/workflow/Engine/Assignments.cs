using Plm.Platform.Text;
using Plm.Workflow.Expressions;
using Plm.Workflow.Templates;

namespace Plm.Workflow.Engine;

/// <summary>The work items of tasks, and their votes.</summary>
internal sealed class Assignments(Run run)
{
    private readonly SelfApproval _selfApproval = new(run);

    private ProcessState State => run.State;

    /// <summary>
    /// Makes a task's items agree with its role. Votes that were cast stay. So does a disabled member's part, where its
    /// answer is needed or someone has taken it over, unless that member is being dropped on purpose.
    /// </summary>
    public void Staff(Node node, Func<string, bool>? drops = null)
    {
        var role = RoleOf(node);
        string[] members = [.. run.Members(role).Union(StandInsWhoRejected(node))];
        WithdrawFromFormerMembers(node, members, drops ?? (_ => false));
        members = [.. members.Union(TakeDisabledBeforeTheirTurn(node))];
        if (members.Length == 0 && !Live(node).Exists(item => item.IsOpen))
        {
            throw Refuse.Invalid($"Nobody fills the role {role}.");
        }

        var instructions = node.Text!.Fill(run.Values());
        foreach (var member in members)
        {
            if (!Live(node).Exists(item => item.Member == member || item.Assignee == member))
            {
                var assignee = AssigneeFor(node, member, members);
                Open(new Item(State.Items.Count, node.Name, State[node.Name].Pass, member, assignee, instructions));
            }
        }

        if (Live(node).Count < node.Task!.Required)
        {
            throw Refuse.Invalid(
                $"It needs {node.Task.Required} answers, and the role {role} has {members.Length} members.");
        }

        RequireAnotherThanSubmitter(node);
        run.Update(node, open => open with { Incident = "" });
        SetAsideOrRestore(node);
        CountVotes(node, force: false);
        ReportGone();
    }

    public void Complete(Complete answer)
    {
        var (item, node) = Workable(answer.Item);
        var rules = node.Task!;
        var given = answer.Vote.Trim().ToLowerInvariant();
        var vote = given.Length == 0 && rules.Votes is [var only] ? only : given;
        if (!rules.Votes.Contains(vote))
        {
            throw Refuse.Field("the vote", string.Join(" or ", rules.Votes), answer.Vote);
        }

        if (answer.Variables.Keys.Except(rules.Variables).FirstOrDefault() is { } foreign)
        {
            throw Refuse.NotFound("variable that this task sets called", foreign);
        }

        if (vote != Ballot.Reject)
        {
            RequireAnotherThanSubmitter(node);
        }

        run.Set(node.Name, answer.Variables);
        Check(node, vote, answer.Comment);
        var comment = Names.Prose("the comment", answer.Comment);
        Put(item with { Vote = vote, Comment = comment, IterationId = answer.IterationId }, ItemStatus.Completed);
        AskStaleSignersAgain(node, answer.IterationId);
        CountVotes(node, force: false);
        if (State.Awaits(node.Name, item.Pass))
        {
            SetAsideOrRestore(node);
        }

        ReportGone();
    }

    public void Accept(int number)
    {
        var (item, node) = Workable(number);
        Put(item, ItemStatus.Accepted);
        SetAsideOrRestore(node);
    }

    public void Decline(int number)
    {
        var (item, node) = Workable(number);
        if (item.Status != ItemStatus.Accepted)
        {
            throw Run.WrongState("You have not accepted this task.", "To pass it on, reassign it.");
        }

        Put(item, ItemStatus.Open);
        SetAsideOrRestore(node);
    }

    public void Reassign(int number, string to)
    {
        var (item, node) = Workable(number, evenIfHalted: true);
        if (Live(node).Exists(other => other.Assignee == to))
        {
            throw Run.WrongState($"{to} already has a part in this task, and nobody gets two votes.");
        }

        State.Items[number] = item with { Status = ItemStatus.Withdrawn };
        Open(item with { Number = State.Items.Count, Assignee = to, Status = ItemStatus.Open }, item.Assignee);
        RequireAnotherThanSubmitter(node);
        SetAsideOrRestore(node);
        if (!Live(node).Exists(IsAbandoned) && Live(node).Count >= node.Task!.Required)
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

        foreach (var node in Awaiting().Where(node => roles.ContainsKey(RoleOf(node))))
        {
            run.Flow.Guarded(node, task => Staff(task, user => Drops(RoleOf(task), user)));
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
        foreach (var node in Awaiting().Where(node => State[node.Name].Incident.Length == 0))
        {
            var live = Live(node);
            var able = live.Count(item => item.Status != ItemStatus.SetAside && !IsAbandoned(item));

            // With enough answers a task still waits for a binding member, or for someone besides the submitter.
            var nobodyIsLeft = live.TrueForAll(item => item.Status == ItemStatus.Completed || IsAbandoned(item));
            if (live.Find(IsAbandoned) is { } item && (able < node.Task!.RequiredOf(live.Count) || nobodyIsLeft))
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
        var voted = Live(node).Where(item => item.Status == ItemStatus.Completed)
            .SelectMany(item => new[] { item.Assignee, item.Member });
        if (run.Members(role) is [_, ..] members && !members.Except(voted).Any())
        {
            throw Refuse.Invalid($"It is overdue, and everyone in the role {role} has already answered.");
        }

        var voters = Live(node).Where(item => item.Status == ItemStatus.Completed).Select(item => item.Assignee);
        _selfApproval.RequireAnother(node, voters.Concat(run.Members(role)));
        run.Update(node, open => open with { Role = role });
        Staff(node, drops: _ => true);
    }

    public void Withdraw(Node node)
    {
        foreach (var item in Live(node).Where(item => item.Status != ItemStatus.Completed))
        {
            Put(item, ItemStatus.Withdrawn);
        }
    }

    /// <summary>Finishes the task if enough have answered, or if it must.</summary>
    public void CountVotes(Node node, bool force)
    {
        var submitter = _selfApproval.SubmitterIn(node);
        var ballot = BallotOf(node);
        if (!ballot.IsDecided && !force)
        {
            return;
        }

        if (ballot.RestsOnSubmitter && node.Fallback != Ballot.Reject)
        {
            run.Flow.Fail(node, SelfApproval.Refusal(submitter!).Message);
            return;
        }

        var events = ballot.Events;
        State.Message = string.Join(
            "; ", ballot.Cast.Where(item => events.Count == 0 || events.Contains(item.Vote)).Select(Quote));
        if (events.Count == 0 && node.Fallback is null)
        {
            run.Flow.Fail(node, "The votes yield no event, and there is no default.");
        }
        else
        {
            run.Flow.Finish(node, events.Count > 0 ? [.. events] : [node.Fallback!]);
        }
    }

    private static string Quote(Item item) =>
        $"{item.Assignee} voted {item.Vote}{(item.Comment.Length > 0 ? $": {item.Comment}" : "")}";

    private void WithdrawFromFormerMembers(Node node, string[] members, Func<string, bool> drops)
    {
        var live = Live(node);
        var able = members.Union(live.Where(item => !IsAbandoned(item)).Select(item => item.Member)).Count();
        var needsAll = node.Task!.Required == 0 || able < node.Task.Required;
        foreach (var item in live.Where(item => item.Status != ItemStatus.Completed && !members.Contains(item.Member)))
        {
            var isOnlyDisabled = run.World.Gone.Contains(item.Member) && !drops(item.Member);
            var stays = isOnlyDisabled && (needsAll || !IsAbandoned(item));
            if (!stays)
            {
                Put(item, ItemStatus.Withdrawn);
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

        var wouldVoteTwice = members.Contains(deputy) || Live(node).Exists(item => item.Assignee == deputy);
        var wouldSignOwnRequest = (node.Task!.IsSigned && run.Members(Template.Creator).Contains(deputy))
            || deputy == _selfApproval.SubmitterIn(node);
        return wouldVoteTwice || wouldSignOwnRequest ? member : deputy;
    }

    private void RequireAnotherThanSubmitter(Node node) =>
        _selfApproval.RequireAnother(node, BallotOf(node).Witnesses.Select(item => item.Assignee));

    private Ballot BallotOf(Node node) => new(
        node.Task!, Live(node), run.World.Binding.GetValueOrDefault(RoleOf(node)) ?? [],
        _selfApproval.SubmitterIn(node));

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
        if (!needsAll || !State.Expected.Remove(RoleOf(node), out var expected))
        {
            return [];
        }

        var principals = State.Team.GetValueOrDefault(RoleOf(node)) ?? [];
        return [.. expected.Intersect(run.World.Gone).Where(user => principals.Contains($"user:{user}"))];
    }

    /// <summary>The same for the tasks of some roles, whether they are open or still to come.</summary>
    private void RequireAnotherThanSubmitterIn(string[] roles)
    {
        var tasks = run.Template.Nodes.Values.Where(node => node.Task is not null);
        foreach (var node in tasks.Where(node => roles.Contains(RoleOf(node))))
        {
            if (State[node.Name].State == RunState.NotStarted)
            {
                _selfApproval.RequireAnother(node, run.Members(RoleOf(node)));
            }
            else if (State[node.Name].IsOpen)
            {
                RequireAnotherThanSubmitter(node);
            }
        }
    }

    private bool IsAbandoned(Item item) => item.IsOpen && run.World.Gone.Contains(item.Assignee);

    private string RoleOf(Node node) => State[node.Name].Role ?? node.Task!.Role;

    private IEnumerable<Node> Awaiting() =>
        run.OpenNodes.Where(node => node.Task is not null && State.Awaits(node.Name, State[node.Name].Pass));

    private List<Item> Live(Node node) =>
        node.Task is null ? [] : [.. State.ItemsOf(node.Name).Where(item => item.Status != ItemStatus.Withdrawn)];

    private (Item Item, Node Node) Workable(int number, bool evenIfHalted = false)
    {
        var item = State.Items[number];
        if (!item.IsOpen)
        {
            throw new RefusalException(ErrorReason.NotFound, $"This part in {item.Node} is no longer open.");
        }

        if (!evenIfHalted && State.IsHalted(run.Template, item.Node))
        {
            throw Run.WrongState($"The task {item.Node} is suspended.");
        }

        return (item, run.Template.Nodes[item.Node]);
    }

    /// <summary>A signature is about one iteration, so those who signed an earlier one are asked again.</summary>
    private void AskStaleSignersAgain(Node node, long iterationId)
    {
        if (!node.Task!.IsSigned)
        {
            return;
        }

        var stale = Live(node).FindAll(item => item.Status == ItemStatus.Completed && item.IterationId != iterationId);
        foreach (var item in stale)
        {
            Put(item, ItemStatus.Withdrawn);
            Open(new Item(State.Items.Count, item.Node, item.Pass, item.Member, item.Assignee, item.Instructions));
        }
    }

    private void Check(Node node, string vote, string comment)
    {
        try
        {
            if (node.Condition?.Holds(new(run.Values()) { ["vote"] = vote, ["comment"] = comment.Trim() }) == false)
            {
                throw Refuse.Invalid($"The answer does not meet the task's check: {node.Condition.Text}");
            }
        }
        catch (ExpressionException failure)
        {
            throw Refuse.Invalid(failure.Message);
        }
    }

    /// <summary>While someone has accepted a task that needs one answer, the others' copies are set aside.</summary>
    private void SetAsideOrRestore(Node node)
    {
        var isTaken = node.Task!.Required == 1 && Live(node).Exists(item => item.Status == ItemStatus.Accepted);
        var wanted = isTaken ? ItemStatus.SetAside : ItemStatus.Open;
        var copies = Live(node).Where(item => item.Status is ItemStatus.Open or ItemStatus.SetAside);
        foreach (var item in copies.Where(item => item.Status != wanted))
        {
            Put(item, wanted);
        }
    }

    private void Open(Item item, string previousAssignee = "")
    {
        State.Items.Add(item with { Role = State[item.Node].Role });
        run.Record(
            "assigned", item.Node, ("assignee", item.Assignee), ("previous_assignee", previousAssignee),
            ("role", RoleOf(run.Template.Nodes[item.Node])), ("for", item.Member == item.Assignee ? "" : item.Member));
        run.Effects.Add(
            new Notify(item.Assignee, $"You have a task: {item.Node}. {item.Instructions}".TrimEnd(), MailOnly: true));
    }

    private void Put(Item item, ItemStatus status)
    {
        State.Items[item.Number] = item with { Status = status };
        var name = status switch
        {
            ItemStatus.Open => item.Status == ItemStatus.Accepted ? "declined" : "restored",
            ItemStatus.SetAside => "withdrawn",
            _ => Words.Name(status),
        };
        run.Record(name, item.Node, ("assignee", item.Assignee), ("vote", item.Vote));
    }
}
