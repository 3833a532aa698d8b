using Grpc.Core;
using Plm.Change.Indicators;
using Plm.Change.Items;
using Plm.Change.V1;

namespace Plm.Change.Legacy;

internal sealed class MaintenanceApi(
    Database database, ItemReader items, IndicatorKeeper indicators, LinkLoader loader, Cleanser cleanser,
    Aftermath aftermath)
    : ChangeMaintenanceService.ChangeMaintenanceServiceBase
{
    public override async Task<RecalculateIndicatorsResponse> RecalculateIndicators(
        RecalculateIndicatorsRequest request, ServerCallContext context)
    {
        var (call, changes) = (Call.Of(context), new List<ObjectVersion>());
        foreach (var reference in request.Changes)
        {
            changes.Add(await items.GetAsync(call, reference));
        }

        await aftermath.AwaitAsync(call, movedStates: false);
        return await database.CoordinateOnceAsync(
            call, request,
            async session => new RecalculateIndicatorsResponse
            {
                Changes = { await indicators.RecalculateAsync(session, changes) },
            });
    }

    public override async Task<LoadLinksResponse> LoadLinks(LoadLinksRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var answer = await database.WriteOnceAsync(
            call, request, async session => new LoadLinksResponse { Count = await loader.LoadAsync(session, request) });
        await aftermath.AwaitAsync(call, movedStates: false);
        return answer;
    }

    public override Task<CleanseLinksResponse> CleanseLinks(CleanseLinksRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
    {
        // Two at once, told to keep different links, would leave none.
        await session.LockAsync("cleanser");
        return new CleanseLinksResponse { Duplicates = { await cleanser.CleanseAsync(session, request.Delete) } };
    });
}
