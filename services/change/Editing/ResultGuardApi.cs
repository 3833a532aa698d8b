using Grpc.Core;
using Plm.Change.Items;
using Plm.Hooks.V1;

namespace Plm.Change.Editing;

/// <summary>
/// Keeps an open notice's result from being deleted, or released past the notice's review. Variances have a say too.
/// </summary>
internal sealed class ResultGuardApi(
    Database database, VersioningPeer versioning, DraftPeer drafts, GovernedLinks links, VarianceGuard variances)
    : GuardService.GuardServiceBase
{
    public override Task<GuardResponse> Guard(GuardRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            var isDeletion = request.Event == "versioning.pre-delete";
            var veto = await OfNoticesAsync(session, request, isDeletion);
            veto ??= isDeletion
                ? await variances.AgainstDeletingAsync(session, [.. request.Objects.Select(one => one.Subject.Id)])
                : await variances.AgainstMovingAsync(session, request.Objects);
            return new GuardResponse { Veto = veto ?? "" };
        });

    private async Task<string?> OfNoticesAsync(Session session, GuardRequest request, bool isDeletion)
    {
        var subjects = request.Objects.Where(one => isDeletion || one.NextStamp.Released)
            .ToDictionary(one => one.Subject.Id, one => one.Subject);
        if (subjects.Count == 0)
        {
            return null;
        }

        // This comes before the session's snapshot, which then has the links of all that no longer waits.
        var holds = await WaitingAsync(session.Call, subjects);
        var linked = await links.ToResultsAsync(session, [.. subjects.Keys]);
        holds.AddRange(linked.Select(hold => (hold.Link.VersionId, hold.Lead)));
        bool IsDeletedToo(ObjectVersion notice) => isDeletion && subjects.ContainsKey(notice.Id);

        if (holds.FindAll(hold => !hold.Notice.Lifecycle.Frozen && !IsDeletedToo(hold.Notice)) is not [var open, ..])
        {
            return null;
        }

        var held = subjects[open.VersionId];
        var remedy = isDeletion ? "Take it off first." : "Release it through the notice, or take it off.";
        return $"{held.Number} {held.Revision} is under an open notice. {remedy}";
    }

    /// <summary>Those of the subjects that an import or a line's edit has drafted, and that have no link yet.</summary>
    private async Task<List<(long VersionId, ObjectVersion Notice)>> WaitingAsync(
        Call call, Dictionary<long, Subject> subjects)
    {
        var waiting = (
            from batch in await drafts.UnlinkedAsync(call, [])
            from id in batch.ChangedIds.Concat(batch.CreatedIds)
            where subjects.ContainsKey(id)
            select (VersionId: id, batch.NoticeId)).ToList();
        var notices = await versioning.FindAsync(call.Elevated(), waiting.Select(one => one.NoticeId));
        return [.. waiting.Join(notices, one => one.NoticeId, one => one.Id, (one, notice) => (one.VersionId, notice))];
    }
}
