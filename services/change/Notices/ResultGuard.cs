using Grpc.Core;
using Plm.Hooks.V1;

namespace Plm.Change.Notices;

/// <summary>
/// Keeps an open notice's result from being deleted, or released without the ranges that are planned.
/// </summary>
internal sealed class ResultGuard(Database database, NoticeReader notices) : GuardService.GuardServiceBase
{
    public override async Task<GuardResponse> Guard(GuardRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var isDeletion = request.Event == "versioning.pre-delete";
        var subjects = request.Objects.Where(one => isDeletion || one.NextStamp.Released)
            .ToDictionary(one => one.Subject.Id, one => one.Subject);
        var holds = (await database.ReadAsync(call, session => NoticeStore.HoldersAsync(session, [.. subjects.Keys])))
            .FindAll(hold => isDeletion ? !subjects.ContainsKey(hold.NoticeId) : hold.PlansRanges);
        var holders = holds.Count == 0
            ? []
            : await notices.ReadableAsync(call, holds.Select(h => ObjectRef.ToVersion(h.NoticeId)));
        if (holders.Find(notice => !notice.Lifecycle.Frozen) is not { } open)
        {
            return new();
        }

        var held = subjects[holds.Find(hold => hold.NoticeId == open.Id).VersionId];
        var remedy = isDeletion ? "Take it off first." : "Release it through the notice, which plans its ranges.";
        return new() { Veto = $"{held.Number} {held.Revision} is under an open notice. {remedy}" };
    }
}
