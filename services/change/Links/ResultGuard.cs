using Grpc.Core;
using Plm.Change.V1;
using Plm.Hooks.V1;

namespace Plm.Change.Links;

/// <summary>
/// Keeps an open notice's result from being deleted, or released past the notice's review.
/// </summary>
internal sealed class ResultGuard(Database database, Ledger ledger) : GuardService.GuardServiceBase
{
    public override async Task<GuardResponse> Guard(GuardRequest request, ServerCallContext context)
    {
        var isDeletion = request.Event == "versioning.pre-delete";
        var subjects = request.Objects.Where(one => isDeletion || one.NextStamp.Released)
            .ToDictionary(one => one.Subject.Id, one => one.Subject);
        var holds = await database.ReadAsync(Call.Of(context), session =>
            ledger.FindAsync(
                session,
                $"version_id = ANY({subjects.Keys.ToArray()}) AND {LinkStore.Is(ChangeLinkKind.Resulting)}"));
        if (holds.Find(hold =>
            hold.IsOpen
                && !(isDeletion && subjects.ContainsKey(hold.Lead.Id))) is not { } open)
        {
            return new();
        }

        var held = subjects[open.Link.VersionId];
        var remedy = isDeletion ? "Take it off first." : "Release it through the notice, or take it off.";
        return new() { Veto = $"{held.Number} {held.Revision} is under an open notice. {remedy}" };
    }
}
