using Google.Protobuf.WellKnownTypes;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Versioning.V1;
using Plm.Workflow.V1;

namespace Plm.Change.Items;

/// <summary>Finds the approvals of a notice's tasks that no longer cover what the notice would release.</summary>
internal sealed class TaskApprovals(VersioningPeer versioning, LifecyclePeer lifecycle, Peers peers)
{
    /// <summary>The users who approved a task whose results have since got other iterations, plans or ranges.</summary>
    public async Task<IEnumerable<string>> OutdatedApproversAsync(Session session, ReleasePlan plan)
    {
        var call = session.Call;
        var tasks = plan.Tasks.FindAll(task => task.State == ItemStates.Approved);
        if (tasks.Count == 0)
        {
            return [];
        }

        var links = (await LinkStore.WithTasksAsync(session, plan.Notice!.Id))
            .FindAll(link => link.Kind is ChangeLinkKind.Resulting or ChangeLinkKind.Correcting);
        var changeTimes = await ChangeTimesAsync(call, links);
        var approvers = new List<string>();
        foreach (var task in tasks)
        {
            var approved = await lifecycle.StateTimeAsync(call, task);
            var own = links.Where(link => link.ItemId == task.Id);
            if (own.SelectMany(link => changeTimes[link.VersionId]).Any(time => time > approved))
            {
                approvers.AddRange(await ApproversAsync(call, task));
            }
        }

        return approvers.Distinct();
    }

    /// <summary>When the results' content, links and ranges were changed, by version id.</summary>
    private async Task<ILookup<long, Timestamp>> ChangeTimesAsync(Call call, List<ItemLink> links)
    {
        var ids = links.ConvertAll(link => link.VersionId);
        var edits = await new StampService.StampServiceClient(peers.AsSystem(call))
            .ListLastEditsAsync(new() { VersionIds = { ids } });
        var periods = (await versioning.RangeHistoriesAsync(call, ids)).Periods;
        List<(long VersionId, Timestamp? Time)> changes =
        [
            .. edits.EditTimes.Select(edit => (edit.Key, edit.Value)),
            .. links.Select(link => (link.VersionId, link.ModifyTime?.ToTimestamp())),
            .. periods.Select(period => (period.VersionId, period.EndTime ?? period.StartTime)),
        ];
        return changes.Where(change => change.Time is not null)
            .ToLookup(change => change.VersionId, change => change.Time!);
    }

    /// <summary>Those who cast the votes, who may be fewer or others than those who were named.</summary>
    private async Task<IEnumerable<string>> ApproversAsync(Call call, ObjectVersion task)
    {
        var processes = await Pages.CollectAsync(
            new ListProcessesRequest { Object = ObjectRef.ToVersion(task.Id) },
            new ProcessService.ProcessServiceClient(peers.AsSystem(call)).ListProcessesAsync,
            page => page.Processes);
        return processes.SelectMany(process => process.WorkItems)
            .Where(item => item.Vote.Length > 0 && item.Vote != "reject")
            .Select(item => item.Assignee);
    }
}
