using Plm.Versioning.Editing;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Sandboxes;

/// <summary>Brings a sandbox's work into the enterprise, all of it or none.</summary>
internal sealed class SandboxCheckIn(
    CheckInPlanner planner, CheckInWriter writer, NumberReader numbers, Presenter presenter)
{
    public async Task<CheckInSandboxResponse> RunAsync(Session session, CheckInSandboxRequest request)
    {
        var problems = new List<string>();
        var choices = new MergeChoices(request.Choices);
        var plan = await planner.PlanAsync(session, request, choices, problems);
        var conflicts = await presenter.ShowConflictsAsync(session, choices);
        if (!request.DryRun)
        {
            RequireNone(conflicts, problems, plan.Sandbox);
        }

        var changes = plan.Changes;
        var readable = await numbers.OfAsync(
            session, changes.SelectMany(change => change.Before.MasterIds.Concat(change.After.MasterIds)));
        var diff = await numbers.DiffForAsync(session, changes.SelectMany(one => new[] { one.Before, one.After }));
        var answer = new CheckInSandboxResponse
        {
            Problems = { problems },
            Conflicts = { conflicts },
            Differences = { DifferencesOf(plan, diff).ToMessages() },
            Warnings =
            {
                from change in changes
                from warning in DesignatorList.Warnings(change.After.Lines, readable)
                select $"In {change.Number}, {warning}",
            },
        };
        if (problems.Count == 0 && conflicts.Count == 0)
        {
            var results = await writer.WriteAsync(session, plan, request.Note);
            answer.Objects.Add(await presenter.ShowAsync(session, results));
        }

        return answer;
    }

    private static void RequireNone(List<Conflict> conflicts, List<string> problems, SandboxRecord sandbox)
    {
        if (conflicts.Count > 0)
        {
            throw Presenter.ConflictRefusal(conflicts, problems);
        }

        if (problems.Count > 0)
        {
            throw new RefusalException(ErrorReason.WrongState, $"The sandbox {sandbox.Name} cannot be checked in.")
            {
                Problems = problems,
            };
        }
    }

    private static List<Difference> DifferencesOf(CheckInPlan plan, ContentDiff diff) =>
    [
        .. plan.Created.Zip(plan.Arrivals, (version, order) =>
            new Difference(DifferenceKind.Added, Parent: "", version.Number.Text, Before: "", order.Number)),
        .. plan.Changes.SelectMany(change => diff.Between(change.Number, change.Before, change.After)),
    ];
}
