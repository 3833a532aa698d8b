using Grpc.Core;
using Plm.Change.Items;
using Plm.Change.Releases;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Versioning.V1;
using Plm.Workflow.V1;

namespace Plm.Change.Following;

/// <summary>
/// Merges a release into the other notices' drafts. A notice under review is first sent back, and the event of that
/// then submits it again, which merges it. So each step follows from an event, and is safe to repeat.
/// </summary>
internal sealed class DraftMerging(
    Database database,
    VersioningPeer versioning,
    GovernedLinks governed,
    ItemReader items,
    DraftPeer drafts,
    ReviewOutcomes outcomes,
    Submission submission,
    Peers peers)
{
    /// <summary>The event tells of new states.</summary>
    public async Task FollowAsync(Session session, Event logged)
    {
        var origin = CommitDetails.Read(logged.Details);
        if (origin.Cause == CommitCauses.ReworkChange
            && logged.Subjects.FirstOrDefault(subject => subject.Number == origin.LeadNumber) is { } sentBack
            && await DraftStore.RestartsAsync(session, sentBack.PreviousPhase))
        {
            await RestartAsync(session, sentBack, tellsAuthor: origin.HasProcessId);
        }

        foreach (var noticeId in await OvertakenAsync(session, logged))
        {
            var (notice, _) = await items.LockAsync(session, ObjectRef.ToVersion(noticeId));
            if (!notice.Lifecycle.Frozen)
            {
                await MergeAsync(session, notice, logged.Position);
            }
        }
    }

    private static bool IsRefusal(Exception failure) =>
        failure is RefusalException or RpcException && !Failures.IsTransient(failure);

    /// <summary>It names only objects that are on the notice, since all who read the notice read this.</summary>
    private static string Overtaking(MergeDraftsResponse merge) =>
        $"Another revision of {string.Join(", ", merge.Sources.Select(one => one.Number).Distinct().Take(5))} has been "
        + "released";

    /// <summary>The open notices that have a result of an object which the event releases.</summary>
    private async Task<IEnumerable<long>> OvertakenAsync(Session session, Event logged)
    {
        var releasedIds = logged.Subjects
            .Where(subject => subject.Lifecycle.Effective && subject.PreviousLifecycle?.Effective != true)
            .Select(subject => subject.Id)
            .ToHashSet();
        if (releasedIds.Count == 0)
        {
            return [];
        }

        var released = await versioning.GetAsync(
            session.Call,
            new GetObjectsRequest
            {
                Objects = { releasedIds.Select(ObjectRef.ToVersion) },
                AllowMissing = true,
                Brief = true,
            });
        var masterIds = released.Column(version => version.MasterId);
        var links = (await LinkStore.ToMastersAsync(session, masterIds))
            .Where(link => link.Kind == ChangeLinkKind.Resulting && !releasedIds.Contains(link.VersionId));
        var holds = await governed.ToResultsAsync(session, links.Column(link => link.VersionId));
        return holds.Where(hold => hold.IsOpen).Select(hold => hold.Lead.Id).Distinct().Order();
    }

    private async Task MergeAsync(Session session, ObjectVersion notice, long position)
    {
        var call = session.Call;
        var merge = await drafts.MergeAsync(call, notice, dryRun: true);
        if (merge.Drafts.Count == 0)
        {
            return;
        }

        var conflict = $"{Overtaking(merge)}, and conflicts with this notice. Merge the notice to settle that.";
        if (notice.Lifecycle.Locked)
        {
            var merged = $"{Overtaking(merge)}. It is merged in, and the review starts again.";
            var restarts = merge.Conflicts.Count == 0;
            await SendBackAsync(session, notice, restarts ? merged : conflict, restarts);
        }
        else if (merge.Conflicts.Count > 0)
        {
            await TellAsync(call, notice, merge.Drafts, conflict, $"conflict:{position}");
        }
        else
        {
            try
            {
                await drafts.MergeAsync(call, notice, dryRun: false);
            }
            catch (Exception refusal) when (IsRefusal(refusal))
            {
                var text = $"{Overtaking(merge)}, and could not be merged in. Merge the notice to see why.";
                await TellAsync(call, notice, merge.Drafts, text, $"unmerged:{position}");
            }
        }
    }

    /// <summary>The commit is nobody's, so that all who took part in the review are told.</summary>
    private async Task SendBackAsync(Session session, ObjectVersion notice, string reason, bool restarts)
    {
        var phase = notice.Lifecycle.Phase;
        if (restarts)
        {
            await database.WriteAsync(session.Call, inert => DraftStore.AddRestartAsync(inert, phase));
        }

        await versioning.CommitOnceAsync(session.Call with { User = Call.SystemUser }, $"overtaken:{phase}", async () =>
        {
            var commit = await outcomes.PrepareReworkAsync(session, notice, reason);
            commit.Origin.LeadNumber = notice.Number;
            return commit;
        });
    }

    private async Task RestartAsync(Session session, Subject sentBack, bool tellsAuthor)
    {
        await LinkStore.LockItemAsync(session, sentBack.Id);
        if (await versioning.FindAsync(session.Call, [sentBack.Id]) is not [var notice]
            || notice.Lifecycle.Phase != sentBack.Phase)
        {
            return;
        }

        try
        {
            await submission.ResubmitAsync(session, notice, $"restart:{sentBack.Phase}");
            if (tellsAuthor)
            {
                const string Text = "Other releases have changed what it does, so its review has started again.";
                await TellAsync(session.Call, notice, [], Text, $"restarted:{sentBack.Phase}");
            }
        }
        catch (Exception refusal) when (IsRefusal(refusal))
        {
            // The refusal was worded with every right, so the author learns its details by submitting.
            var reason = refusal is RpcException rpc && rpc.Reason() == ErrorReason.Conflict
                ? "A later release conflicts with this notice. Merge the notice to settle that."
                : "Other releases have changed what it does, and its review could not start again. Submit it again.";
            await ReviewStore.AddReworkAsync(session, sentBack.Phase, reason);
            await TellAsync(session.Call, notice, [], reason, $"not-restarted:{sentBack.Phase}");
        }
    }

    /// <summary>Tells the notice's owner, and those who made its drafts.</summary>
    private async Task TellAsync(
        Call call, ObjectVersion notice, IEnumerable<ObjectVersion> behind, string text, string occasion)
    {
        var client = new NotificationService.NotificationServiceClient(peers.AsSystem(call));
        try
        {
            await client.TellUsersAsync(new()
            {
                Users = { behind.Select(draft => draft.Owner).Prepend(notice.Owner).Distinct() },
                ObjectNumber = notice.Number,
                Text = $"{notice.Number}: {text}",
                RequestId = $"{occasion}:{notice.Id}",
            });
        }
        catch (RpcException refusal) when (refusal.Reason() == ErrorReason.RequestIdReused)
        {
            // They were told before a crash, when the drafts stood otherwise.
        }
    }
}
