using Plm.Workflow.Engine;
using Plm.Workflow.Model;
using Plm.Workflow.Storage;

namespace Plm.Workflow.Stepping;

/// <summary>Stores a step: the new state, its mirrors, its audit trail and the jobs that it leaves.</summary>
internal sealed class StepWriter(JobQueue queue, PlmOptions options)
{
    public async Task WriteAsync(
        Session session, ProcessRecord before, ProcessRecord after, List<Effect> effects, bool usedTick)
    {
        await ProcessStore.SaveAsync(session, after);
        await WorkItemStore.MirrorAsync(session, after, [.. after.State.Items.Except(before.State.Items)]);
        await ListenerStore.MirrorAsync(session, after);
        await AuditStore.WriteAsync(session, after, [.. effects.OfType<Happened>()]);
        await NotificationStore.AddAsync(session, after.Id, [.. effects.OfType<Notify>().Where(one => !one.MailOnly)]);

        var jobs = StepJobs.Of(before, after, effects, sendsMail: options.Mail.Host.Length > 0);
        var alarm = after.State.NextAlarm(after.Template)?.Time;
        if (usedTick || alarm != before.State.NextAlarm(before.Template)?.Time)
        {
            await JobStore.DeleteTickAsync(session, after.Id);
            if (alarm is not null)
            {
                jobs.Add(new Job(after.Id, JobKind.Tick) { Due = alarm });
            }
        }

        await queue.AddAsync(session, jobs);
    }
}
