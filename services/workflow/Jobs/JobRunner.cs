using Plm.Workflow.Engine;
using Plm.Workflow.Expressions;
using Plm.Workflow.Model;
using Plm.Workflow.Stepping;
using Plm.Workflow.Storage;
using Plm.Workflow.Tasks;
using Plm.Workflow.V1;

namespace Plm.Workflow.Jobs;

/// <summary>
/// Does one job. Its step and its removal are one transaction, so it takes effect once however often it runs.
/// </summary>
internal sealed class JobRunner(
    Database database,
    ProcessStore store,
    ProcessDriver driver,
    ActionCaller actions,
    SubProcesses children,
    Grants grants,
    VoteSignatures signatures,
    Mailer mailer)
{
    public async Task RunAsync(Call call, Job job)
    {
        // What the votes lead to must find their signatures standing.
        if (job.Kind is JobKind.ConfirmSignature or JobKind.Action)
        {
            await signatures.ConfirmAsync(call, job.ProcessId);
        }

        var outcome = job.Kind == JobKind.Action ? await actions.CallAsync(call, job) : null;
        if (job.Kind == JobKind.Mail)
        {
            await mailer.SendAsync(call, job.Read<Letter>(), job.Attempts);
        }

        await database.WriteAsync(call, async session =>
        {
            var process = await store.LockAsync(session, job.ProcessId);
            if (job.Kind == JobKind.Action && outcome is null && ActionCaller.IsDue(process, job))
            {
                // It was resumed since the call was passed over.
                await JobStore.LeaseAsync(session, [job.Id], TimeSpan.Zero);
                return;
            }

            if (!await JobStore.TakeAsync(session, job))
            {
                return;
            }

            var command = outcome ?? await WorkAsync(session, process, job);
            if (command is not null && process.State.Process.IsOpen)
            {
                await driver.StepAsync(session, process, command);
            }
        });
    }

    private async Task<Command?> WorkAsync(Session session, ProcessRecord process, Job job)
    {
        if (job.Kind == JobKind.Grant)
        {
            await grants.ReplaceAsync(session.Call, process);
        }

        return job.Kind switch
        {
            JobKind.Tick => new Tick(),
            JobKind.Recheck => new Recheck(),
            JobKind.Hear => new Hear(job.Node, job.Pass, job.Read<Heard>()),
            JobKind.Terminate => new Control(ProcessOrder.Terminate),
            JobKind.SteerChild => await children.SteerAsync(session, process, job),
            JobKind.ReportToParent => await children.OutcomeAsync(session, job),
            _ => null,
        };
    }
}
