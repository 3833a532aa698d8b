using Plm.Workflow.Templates;

namespace Plm.Workflow.Engine;

/// <summary>The work items of a task's current pass, and the changes of their status.</summary>
internal sealed class TaskItems(Run run)
{
    private readonly SelfApproval _selfApproval = new(run);

    private ProcessState State => run.State;

    public List<Item> Live(Node node) =>
        node.Task is null ? [] : [.. State.ItemsOf(node.Name).Where(item => item.Status != ItemStatus.Withdrawn)];

    public string RoleOf(Node node) => State[node.Name].Role ?? node.Task!.Role;

    public IEnumerable<Node> Awaiting() =>
        run.OpenNodes.Where(node => node.Task is not null && State.Awaits(node.Name, State[node.Name].Pass));

    public Ballot BallotOf(Node node) => new(
        node.Task!, Live(node), run.World.Binding.GetValueOrDefault(RoleOf(node)) ?? [],
        _selfApproval.SubmitterIn(node));

    public bool IsAbandoned(Item item) => item.IsOpen && run.World.Gone.Contains(item.Assignee);

    public (Item Item, Node Node) Workable(int number, bool evenIfHalted = false)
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

    public void Open(Item item, string previousAssignee = "")
    {
        State.Items.Add(item with { Role = State[item.Node].Role });
        run.Record(
            "assigned", item.Node, ("assignee", item.Assignee), ("previous_assignee", previousAssignee),
            ("role", RoleOf(run.Template.Nodes[item.Node])), ("for", item.Member == item.Assignee ? "" : item.Member));
        run.Effects.Add(
            new Notify(item.Assignee, $"You have a task: {item.Node}. {item.Instructions}".TrimEnd(), MailOnly: true));
    }

    public void Put(Item item, ItemStatus status)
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

    public void Withdraw(Node node)
    {
        foreach (var item in Live(node).Where(item => item.Status != ItemStatus.Completed))
        {
            Put(item, ItemStatus.Withdrawn);
        }
    }

    /// <summary>While someone has accepted a task that needs one answer, the others' copies are set aside.</summary>
    public void SetAsideOrRestore(Node node)
    {
        var isTaken = node.Task!.Required == 1 && Live(node).Exists(item => item.Status == ItemStatus.Accepted);
        var wanted = isTaken ? ItemStatus.SetAside : ItemStatus.Open;
        var copies = Live(node).Where(item => item.Status is ItemStatus.Open or ItemStatus.SetAside);
        foreach (var item in copies.Where(item => item.Status != wanted))
        {
            Put(item, wanted);
        }
    }

    public void RequireAnotherThanSubmitter(Node node) =>
        _selfApproval.RequireAnother(node, BallotOf(node).Witnesses.Select(item => item.Assignee));
}
