using Plm.Workflow.Engine;

namespace Plm.Workflow.Model;

/// <summary>The jobs that a step leaves, but for the one that rings the next alarm.</summary>
internal static class StepJobs
{
    public static List<Job> Of(ProcessRecord before, ProcessRecord after, List<Effect> effects, bool sendsMail)
    {
        var jobs = effects.Select(effect => JobOf(after, effect, sendsMail)).OfType<Job>().Distinct().ToList();
        var hasMoved = before.VersionId != after.VersionId || before.Phase != after.Phase;
        if (hasMoved || !before.Grants().SetEquals(after.Grants()))
        {
            jobs.Add(new Job(after.Id, JobKind.Grant));
        }

        if (after.ParentId != 0 && !after.State.Process.IsOpen)
        {
            var report = new Job(after.ParentId, JobKind.ReportToParent, after.ParentNode, after.ParentPass);
            jobs.Add(report.With(after.Id));
        }

        return jobs;
    }

    private static Job? JobOf(ProcessRecord process, Effect effect, bool sendsMail) => effect switch
    {
        CallAction call => ActionJob(process, call),
        SteerChild child => new Job(process.Id, JobKind.SteerChild, child.Node, child.Pass).With(child.Inputs),
        Subscribed when process.Template.ReadsObject => new Job(process.Id, JobKind.Recheck),
        Notify notice when sendsMail => MailJob(process, notice),
        _ => null,
    };

    private static Job ActionJob(ProcessRecord process, CallAction call)
    {
        var action = process.Template.Nodes[call.Node].Target;
        return new Job(process.Id, JobKind.Action, call.Node, call.Pass) { Lane = action }.With(call.Arguments);
    }

    private static Job MailJob(ProcessRecord process, Notify notice)
    {
        var letter = new Letter(notice.User, $"{process.ObjectNumber}: {process.Template.Name}", notice.Text);
        return new Job(process.Id, JobKind.Mail) { Lane = "(mail)" }.With(letter);
    }
}
