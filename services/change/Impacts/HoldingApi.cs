using Grpc.Core;
using Plm.Change.Items;
using Plm.Change.Storage;
using Plm.Platform.Events;

namespace Plm.Change.Impacts;

/// <summary>
/// Change's part of a hand-over. A release edits a baseline with the rights of whoever named it, and so would leave
/// alone every baseline that a disabled user has named.
/// </summary>
internal sealed class HoldingApi(
    Database database, VersioningPeer versioning, BaselineReader baselines, AccessGate gate)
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
                edits.ConvertAll(edit => edit.Baseline));
            var answer = new HandOverPartResponse();
            foreach (var (edit, isAllowed) in edits.Zip(mayModify))
            {
                if (!isAllowed)
                {
                    answer.Holdings.Add(edit.Describe().Staying($"{request.Successor} may not modify the baseline."));
                    continue;
                }

                await ImpactStore.SetAdderAsync(session, edit.Notice.Id, edit.Baseline.Number, request.Successor);
                await session.LogAsync(
                    HandOverRules.EventName, [edit.Notice.ToSubject()], request.EventDetails(HoldingKind.Change));
                answer.Holdings.Add(edit.Describe());
            }

            return answer;
        });

    /// <summary>Those of notices that are still open, whose baselines still exist.</summary>
    private async Task<List<PlannedEdit>> FindAsync(Call call, string user)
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
               select new PlannedEdit(notice, baseline.Object),
        ];
    }

    private sealed record PlannedEdit(ObjectVersion Notice, ObjectVersion Baseline)
    {
        public Holding Describe() => new()
        {
            Kind = HoldingKind.Change,
            Name = Notice.Number,
            Detail = $"its release edits the baseline {Baseline.Number}",
            VersionId = Notice.Id,
        };
    }
}
