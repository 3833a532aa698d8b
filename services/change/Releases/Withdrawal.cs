using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.V1;
using Plm.Platform.Text;

namespace Plm.Change.Releases;

/// <summary>Takes an item back from its review. Its stamp keeps the reviewers, for its next submission.</summary>
internal sealed class Withdrawal(
    VersioningPeer versioning, LifecyclePeer lifecycle, AccessGate gate, ItemReader items, ReviewOutcomes outcomes)
{
    public async Task<ObjectVersion> WithdrawAsync(Session session, WithdrawChangeRequest request)
    {
        var call = session.Call;
        var comment = Names.Prose("the comment", request.Comment);
        var named = await versioning.GetAsync(call, request.Change);
        if (named.TypePath.Contains("promotion-request"))
        {
            return await WithdrawPromotionAsync(call, request.Change, comment);
        }

        var commitId = VersioningPeer.StepId("withdraw-change", request.RequestId);
        return (await versioning.CommitOnceAsync(call, commitId, async () =>
        {
            var (item, _) = await items.LockAsync(session, request.Change);
            await RequireMayWithdrawAsync(call, item);
            var reason = $"{call.User} withdrew it from review. {comment}".TrimEnd();
            var commit = await outcomes.PrepareReworkAsync(session, item, reason);
            commit.Origin = new() { Cause = CommitCauses.WithdrawChange, Comment = comment, LeadNumber = item.Number };
            return commit;
        }))[0];
    }

    /// <summary>A promotion request cannot be edited and submitted again, so it ends.</summary>
    private async Task<ObjectVersion> WithdrawPromotionAsync(Call call, ObjectRef reference, string comment)
    {
        var request = await versioning.GetOneCurrentAsync(call, reference);
        await RequireMayWithdrawAsync(call, request);
        var canceled = await lifecycle.CancelAsync(
            call, [new() { Id = request.Id, Etag = request.Etag }], $"Withdrawn from review. {comment}".TrimEnd(),
            terminateProcesses: false);
        return canceled[0];
    }

    private async Task RequireMayWithdrawAsync(Call call, ObjectVersion item)
    {
        if (item.Kind() == ItemKind.Task)
        {
            throw Refuse.Cannot(
                ErrorReason.WrongState, "withdraw", item, "a task has no review of its own",
                "Cancel the task, or withdraw its notice.");
        }

        var submission = await lifecycle.LastSubmissionAsync(call, item);
        if (!item.Lifecycle.Locked || submission?.State != item.State)
        {
            throw Refuse.Cannot(
                ErrorReason.WrongState, "withdraw", item, $"it is {item.State}, and not being reviewed");
        }

        if (call.User != submission.Actor && call.User != item.Owner)
        {
            await gate.RequireAsync(call, Permissions.SetState, [item]);
        }
    }
}
