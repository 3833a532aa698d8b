using Grpc.Core;
using Plm.Change.Items;
using Plm.Change.Storage;
using Plm.Platform.Events;

namespace Plm.Change.Impacts;

/// <summary>
/// Change's part of a hand-over. A release impacts a baseline or an object with the rights of whoever named it, and so
/// would leave alone all that a disabled user has named.
/// </summary>
internal sealed class HoldingApi(
    Database database, VersioningPeer versioning, BaselineReader baselines, ImpactedObjects impacted, AccessGate gate)
    : HoldingPartService.HoldingPartServiceBase
{
    public override async Task<ListHoldingsPartResponse> ListHoldingsPart(
        ListHoldingsPartRequest request, ServerCallContext context) =>
        new() { Holdings = { (await FindAsync(Call.Of(context), request.User)).Select(edit => edit.Describe()) } };

    public override Task<HandOverPartResponse> HandOverPart(HandOverPartRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var edits = (await FindAsync(session.Call, request.User)).FindAll(edit => request.Covers(edit.Describe()));
            var mayModify = await gate.AllowsUserAsync(
                session.Call with { User = request.Successor }, Permissions.Modify,
                edits.ConvertAll(edit => edit.Impacted));
            var answer = new HandOverPartResponse();
            foreach (var (edit, isAllowed) in edits.Zip(mayModify))
            {
                if (!isAllowed)
                {
                    var what = edit.IsBaseline ? "the baseline" : edit.Impacted.Number;
                    answer.Holdings.Add(edit.Describe().Staying($"{request.Successor} may not modify {what}."));
                    continue;
                }

                await SetAdderAsync(session, edit, request.Successor);
                await session.LogAsync(
                    HandOverRules.EventName, [edit.Notice.ToSubject()], request.EventDetails(HoldingKind.Change));
                answer.Holdings.Add(edit.Describe());
            }

            return answer;
        });

    private static Task SetAdderAsync(Session session, PlannedEdit edit, string user) => edit.IsBaseline
        ? ImpactStore.SetAdderAsync(session, edit.Notice.Id, edit.Impacted.Number, user)
        : ObjectImpactStore.SetAdderAsync(session, edit.Notice.Id, edit.Impacted.MasterId, user);

    /// <summary>Those of notices that are still open, whose baselines or objects still exist.</summary>
    private async Task<List<PlannedEdit>> FindAsync(Call call, string user) =>
        [.. await OfBaselinesAsync(call, user), .. await OfObjectsAsync(call, user)];

    private async Task<List<PlannedEdit>> OfObjectsAsync(Call call, string user)
    {
        var named = await database.PeekAsync(call, session => ObjectImpactStore.AddedByAsync(session, user));
        var notices = await versioning.FindAsync(call, named.Select(one => one.ItemId));
        var found = await impacted.LatestAsync(call, named.Select(one => one.MasterId));
        return
        [
            .. from one in named
               join notice in notices on one.ItemId equals notice.Id
               join latest in found on one.MasterId equals latest.MasterId
               where !notice.Lifecycle.Frozen
               select new PlannedEdit(notice, latest, IsBaseline: false),
        ];
    }

    private async Task<List<PlannedEdit>> OfBaselinesAsync(Call call, string user)
    {
        var named = await database.PeekAsync(call, session => ImpactStore.AddedByAsync(session, user));
        var notices = await versioning.FindAsync(call, named.Select(one => one.ItemId));
        var found = await baselines.FindAsync(call, [.. named.Select(one => one.Baseline).Distinct()], masterIds: []);
        return
        [
            .. from one in named
               join notice in notices on one.ItemId equals notice.Id
               join baseline in found on one.Baseline equals baseline.Object.Number
               where !notice.Lifecycle.Frozen
               select new PlannedEdit(notice, baseline.Object, IsBaseline: true),
        ];
    }

    private sealed record PlannedEdit(ObjectVersion Notice, ObjectVersion Impacted, bool IsBaseline)
    {
        public Holding Describe() => new()
        {
            Kind = HoldingKind.Change,
            Name = Notice.Number,
            Detail = $"its release {(IsBaseline ? "edits the baseline" : "is applied to")} {Impacted.Number}",
            VersionId = Notice.Id,
        };
    }
}
