using Plm.Common.V1;
using Plm.Workflow.V1;

namespace Plm.Client;

/// <summary>Who has answered in a review, and who is awaited.</summary>
public static class ReviewAnswers
{
    /// <summary>The tasks of a version's running or last review.</summary>
    public static async Task<List<WorkItem>> ReviewTasksAsync(this PlmClient client, ObjectVersion reviewed)
    {
        var processes = await Pages.CollectAsync(
            new ListProcessesRequest { Object = ObjectRef.ToVersion(reviewed.Id) }, client.Processes.ListProcessesAsync,
            page => page.Processes);
        var children = processes.ToLookup(process => process.ParentId);
        IEnumerable<WorkItem> TasksOf(Process process) =>
            process.WorkItems.Concat(children[process.Id].SelectMany(TasksOf));

        var review = children[0].LastOrDefault(process => !process.StartedByHand);
        return review is null ? [] : [.. TasksOf(review).Where(item => item.State != "withdrawn")];
    }

    /// <summary>As in "cy, for bob".</summary>
    public static string Who(this WorkItem item) =>
        item.OnBehalfOf.Length > 0 ? $"{item.Assignee}, for {item.OnBehalfOf}" : item.Assignee;

    /// <summary>The vote, or else where the task stands.</summary>
    public static string Answer(this WorkItem item) => item switch
    {
        { Vote.Length: > 0 } => item.Vote,
        { State: "open" or "accepted" } => "awaited",
        _ => item.State,
    };

    /// <summary>Why they are asked, and who has their task if someone else has.</summary>
    public static string Why(this Reviewer reviewer, IEnumerable<WorkItem> tasks) =>
        tasks.LastOrDefault(item => item.Role == reviewer.Role && $"user:{item.OnBehalfOf}" == reviewer.Principal)
            is { } handed
            ? $"{reviewer.Why()}; handed to {handed.Assignee}"
            : reviewer.Why();
}
