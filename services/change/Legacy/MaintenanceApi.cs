using Grpc.Core;
using Plm.Change.Indicators;
using Plm.Change.Items;
using Plm.Change.V1;

namespace Plm.Change.Legacy;

internal sealed class MaintenanceApi(
    Database database, ItemReader items, IndicatorKeeper indicators, LinkLoader loader, Cleanser cleanser,
    StrayLinks strays, FollowerWait followers)
    : ChangeMaintenanceService.ChangeMaintenanceServiceBase
{
    public override async Task<RecalculateIndicatorsResponse> RecalculateIndicators(
        RecalculateIndicatorsRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var changes = new List<ObjectVersion>();
        foreach (var reference in request.Changes)
        {
            changes.Add(await items.GetAsync(call, reference));
        }

        await followers.AfterEditAsync(call);
        return await database.CoordinateOnceAsync(call, request, async session =>
        {
            var cleared = await strays.ClearAsync(session, changes);
            var mended = await indicators.RefreshAsync(session, cleared.Select(link => link.MasterId));
            mended.AddRange(await indicators.RecalculateAsync(session, changes));
            return new RecalculateIndicatorsResponse { Changes = { mended }, LinksRemoved = cleared.Count };
        });
    }

    public override async Task<LoadLinksResponse> LoadLinks(LoadLinksRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var answer = await database.WriteOnceAsync(
            call, request, async session => new LoadLinksResponse { Count = await loader.LoadAsync(session, request) });
        await followers.AfterEditAsync(call);
        return answer;
    }

    public override Task<CleanseLinksResponse> CleanseLinks(CleanseLinksRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
            new CleanseLinksResponse { Duplicates = { await cleanser.CleanseAsync(session, request.Delete) } });
}
