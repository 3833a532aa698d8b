using Grpc.Core;
using Plm.Change.Items;
using Plm.Hooks.V1;

namespace Plm.Change.Editing;

/// <summary>Keeps an open notice's result from being deleted, or released past the notice's review.</summary>
internal sealed class ResultGuardApi(Database database, GovernedLinks links) : GuardService.GuardServiceBase
{
    public override async Task<GuardResponse> Guard(GuardRequest request, ServerCallContext context)
    {
        var isDeletion = request.Event == "versioning.pre-delete";
        var subjects = request.Objects.Where(one => isDeletion || one.NextStamp.Released)
            .ToDictionary(one => one.Subject.Id, one => one.Subject);
        bool IsDeletedToo(ObjectVersion notice) => isDeletion && subjects.ContainsKey(notice.Id);

        var holds = await database.ReadAsync(
            Call.Of(context), session => links.ToResultsAsync(session, [.. subjects.Keys]));
        if (holds.Find(hold => hold.IsOpen && !IsDeletedToo(hold.Lead)) is not { } open)
        {
            return new();
        }

        var held = subjects[open.Link.VersionId];
        var remedy = isDeletion ? "Take it off first." : "Release it through the notice, or take it off.";
        return new() { Veto = $"{held.Number} {held.Revision} is under an open notice. {remedy}" };
    }
}
