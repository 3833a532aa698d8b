using Plm.Lifecycle.V1;
using Plm.Workflow.Engine;
using Plm.Workflow.Model;
using Plm.Workflow.Storage;
using Plm.Workflow.V1;
using Plm.Workflow.Views;

namespace Plm.Workflow.Tasks;

/// <summary>
/// Has lifecycle sign votes. A signature is prepared inside the vote's transaction, and a job that commits with the
/// vote confirms it. So a vote that is lost leaves no signature, and one that is stored always gets its own.
/// </summary>
internal sealed class VoteSignatures(Database database, JobQueue queue, Peers peers)
{
    private const string Lane = "(signatures)";

    /// <summary>The process has taken the vote. A refusal undoes that step.</summary>
    public async Task PrepareAsync(Session session, ProcessRecord process, ItemKey key, CompleteWorkItemRequest answer)
    {
        var shown = key.Describe(process);
        var item = process.State.Items[key.Number];
        var awaited = process.State.ItemsOf(item.Node).Where(other => other.IsOpen).Select(other => other.Member);
        var attempt = $"work-item:{key.Id}:{Guid.NewGuid():N}";
        await Client(session.Call).SignForTaskAsync(new()
        {
            VersionIds = { process.VersionId, process.CompanionIds },
            Role = shown.Role,
            Meaning = shown.SignatureMeaning + (shown.OnBehalfOf.Length > 0 ? $", for {shown.OnBehalfOf}" : ""),
            Vote = item.Vote,
            Comment = item.Comment,
            Password = answer.Password,
            Key = attempt,
            WorkItemId = key.Id,
            Met = { answer.Met },
            Unmet = { answer.Unmet },
            Member = item.Member,
            Awaited = { awaited },
            Phase = process.Phase,
            PreviewDigest = answer.PreviewDigest,
            Promotes = process.Template.Nodes.Values.Any(
                node => node.Target == "lifecycle.promote" && process.State[node.Name].State == RunState.Running),
        });
        await queue.AddAsync(session, [new Job(process.Id, JobKind.ConfirmSignature) { Lane = Lane }.With(attempt)]);
    }

    /// <summary>Confirms all that a review owes, in the order of its votes. Safe to repeat.</summary>
    public async Task ConfirmAsync(Call call, long processId)
    {
        var owed = await database.PeekAsync(
            call, session => JobStore.OfFamilyAsync(session, processId, JobKind.ConfirmSignature));
        if (owed.Count > 0)
        {
            await Client(call).ConfirmSignaturesAsync(new() { Keys = { owed.Select(job => job.Read<string>()) } });
        }
    }

    private SignatureService.SignatureServiceClient Client(Call call) => new(peers.AsSystem(call));
}
