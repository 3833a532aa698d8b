using Grpc.Core;
using Plm.Change.Items;
using Plm.Hooks.V1;

namespace Plm.Change.Editing;

/// <summary>
/// Keeps an open notice's result from being deleted, or released past the notice's review. Variances have a say too.
/// </summary>
internal sealed class ResultGuardApi(Database database, GovernedLinks links, VarianceGuard variances)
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
        bool IsDeletedToo(ObjectVersion notice) => isDeletion && subjects.ContainsKey(notice.Id);

        var holds = await links.ToResultsAsync(session, [.. subjects.Keys]);
        if (holds.Find(hold => hold.IsOpen && !IsDeletedToo(hold.Lead)) is not { } open)
        {
            return null;
        }

        var held = subjects[open.Link.VersionId];
        var remedy = isDeletion ? "Take it off first." : "Release it through the notice, or take it off.";
        return $"{held.Number} {held.Revision} is under an open notice. {remedy}";
    }
}
