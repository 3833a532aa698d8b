using Plm.Client;
using Plm.Lifecycle.V1;
using Plm.Workflow.V1;

namespace Plm.Cli.Changes;

/// <summary>Who a review asks and why, and the criteria that they judge.</summary>
internal static class ReviewText
{
    public static void PrintReviewers(Run run, LifecycleStamp stamp, params List<WorkItem> tasks)
    {
        run.Out.Table(
            "ROLE,ASKED,WHY", stamp.Reviewers.Select(one => new object[] { one.Role, one.Principal, one.Why(tasks) }));
        run.Out.Table(
            "ROLE,WHO,ANSWER,COMMENT",
            tasks.Select(one => new object[] { one.Role, one.Who(), one.Answer(), one.Comment }));
    }

    public static void PrintCriteria(Run run, IEnumerable<Criterion> criteria) =>
        run.Out.Table(
            "CRITERION,MET,JUDGED BY,TEXT",
            criteria.Select(one => new object[] { one.Name, one.Met, one.JudgedBy, one.Text }));

    /// <summary>Prints the criteria of the gates that an item's running review holds, if it holds any.</summary>
    public static async Task PrintCriteriaAsync(Run run, ObjectVersion item)
    {
        var holdsGates = item.Lifecycle.Reviewers.Any(one => one.Source == ReviewerSource.Gate);
        if (holdsGates && item.Lifecycle.Locked && run.Format == "text")
        {
            var phase = await run.Server.Lifecycle.GetPhaseAsync(new() { Object = ObjectRef.ToVersion(item.Id) });
            PrintCriteria(run, phase.Criteria);
        }
    }
}
