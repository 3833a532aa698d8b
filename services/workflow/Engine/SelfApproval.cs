using Plm.Workflow.Templates;

namespace Plm.Workflow.Engine;

/// <summary>Keeps the submitter of a review from being the only one who approves it.</summary>
internal sealed class SelfApproval(Run run)
{
    /// <summary>The user whose approval is not enough for this task, if there is one.</summary>
    public string? SubmitterIn(Node node)
    {
        if (run.World.Submitter is not { } submitter || node.Task is not { IsApproval: true } task)
        {
            return null;
        }

        // A customer's workflow may have the submitter approve one step, as long as someone else approves another.
        var hasOtherStep = run.Template.Ahead(node.Name).Any(name => IsOtherApproval(name, node))
            || run.State.Items.Exists(item =>
                item is { Status: ItemStatus.Completed, Vote: not Ballot.Reject } && item.Assignee != submitter
                && IsOtherApproval(item.Node, node));
        return ReviewRoles.Approves(task.Role) || !hasOtherStep ? submitter : null;
    }

    /// <summary>Refuses unless someone else than the submitter is among those who have a part in the task.</summary>
    public void RequireAnother(Node node, IEnumerable<string> users)
    {
        if (SubmitterIn(node) is { } submitter && users.Distinct().SequenceEqual([submitter]))
        {
            throw Refusal(submitter);
        }
    }

    public static RefusalException Refusal(string submitter) =>
        new(ErrorReason.NotAuthorized, $"{submitter} submitted this, and cannot be its only approver.")
        {
            Remedy = "Give the task to someone else, or add another approver.",
        };

    private bool IsOtherApproval(string name, Node node) =>
        name != node.Name && run.Template.Nodes[name].Task is { IsApproval: true };
}
