using Plm.Workflow.Engine;
using Plm.Workflow.Queues;
using Plm.Workflow.Synchronization;
using Plm.Workflow.Tasks;

namespace Plm.Workflow.Processes;

/// <summary>Stores a step: the new state, its mirrors, its audit trail and the jobs that it leaves.</summary>
internal sealed class StepWriter(JobQueue queue, PlmOptions options)
{
    public async Task WriteAsync(
        Session session, ProcessRecord before, ProcessRecord after, List<Effect> effects, bool rewind)
    {
        await ProcessStore.SaveAsync(session, after);
        await WorkItemStore.MirrorAsync(session, after, [.. after.State.Items.Except(before.State.Items)]);
        await Listeners.MirrorAsync(session, after);
        await Audit.WriteAsync(session, after, [.. effects.OfType<Happened>()]);
        await Notifications.AddAsync(session, after.Id, [.. effects.OfType<Notify>().Where(one => !one.MailOnly)]);

        List<Job> jobs =
        [
            .. effects.Select(effect => JobOf(after, effect)).OfType<Job>().Distinct(), .. JobsOfChanges(before, after),
        ];
        var alarm = after.State.NextAlarm(after.Template)?.Time;
        if (rewind || alarm != before.State.NextAlarm(before.Template)?.Time)
        {
            await session.ExecuteAsync(
                $"DELETE FROM jobs WHERE process_id = {after.Id} AND kind = {nameof(JobKind.Tick)}");
            jobs.AddRange(alarm is null ? [] : [new Job(after.Id, JobKind.Tick) { Due = alarm }]);
        }

        await queue.AddAsync(session, jobs);
    }

    private static IEnumerable<Job> JobsOfChanges(ProcessRecord before, ProcessRecord after)
    {
        if ((before.VersionId, before.Phase) != (after.VersionId, after.Phase)
            || !Grants.Of(before).SetEquals(Grants.Of(after)))
        {
            yield return new(after.Id, JobKind.Grant);
        }

        if (after.ParentId != 0 && !after.State.Process.IsOpen)
        {
            yield return new Job(after.ParentId, JobKind.ReportToParent, after.ParentNode, after.ParentPass)
                .With(after.Id);
        }
    }

    private Job? JobOf(ProcessRecord process, Effect effect) => effect switch
    {
        CallAction call =>
            new Job(process.Id, JobKind.Action, call.Node, call.Pass)
            {
                Lane = process.Template.Nodes[call.Node].Target,
            }.With(call.Arguments),
        SteerChild child => new Job(process.Id, JobKind.SteerChild, child.Node, child.Pass).With(child.Inputs),
        Subscribed when process.Template.ReadsObject => new(process.Id, JobKind.Recheck),
        Notify notice when options.Mail.Host.Length > 0 =>
            new Job(process.Id, JobKind.Mail) { Lane = "(mail)" }.With(
                new Letter(notice.User, $"{process.ObjectNumber}: {process.Template.Name}", notice.Text)),
        _ => null,
    };
}
