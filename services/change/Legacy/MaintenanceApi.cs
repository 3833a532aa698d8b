using Grpc.Core;
using Plm.Change.Indicators;
using Plm.Change.Items;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Platform.Events;

namespace Plm.Change.Legacy;

internal sealed class MaintenanceApi(
    Database database, ItemReader items, IndicatorKeeper indicators, LinkLoader loader, Cleanser cleanser,
    StrayLinks strays, IndicatorOverrides overrides, VersioningPeer versioning, Followers followers)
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

        // An indicator that a follower is about to set is no fault to report.
        await (changes.Count > 0 ? WaitForLinkedAsync(call, changes) : followers.CatchUpAsync(call));
        return await database.CoordinateOnceAsync(call, request, async session =>
        {
            var cleared = await strays.ClearAsync(session, changes);
            var mended = await indicators.RefreshAsync(session, cleared.Select(link => link.MasterId));
            mended.AddRange(await indicators.RecalculateAsync(session, changes));
            return new RecalculateIndicatorsResponse { Changes = { mended }, LinksRemoved = cleared.Count };
        });
    }

    public override async Task<OverrideIndicatorResponse> OverrideIndicator(
        OverrideIndicatorRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var answer = await database.CoordinateOnceAsync(call, request, async session =>
            new OverrideIndicatorResponse { Count = await overrides.SetAsync(session, request) });
        await followers.WaitForEffectsAsync(call);
        return answer;
    }

    public override Task<ListIndicatorOverridesResponse> ListIndicatorOverrides(
        ListIndicatorOverridesRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), session => overrides.ListAsync(session, request));

    public override async Task<LoadLinksResponse> LoadLinks(LoadLinksRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var answer = await database.WriteOnceAsync(
            call, request, async session => new LoadLinksResponse { Count = await loader.LoadAsync(session, request) });
        await followers.WaitForEffectsAsync(call);
        return answer;
    }

    public override Task<CleanseLinksResponse> CleanseLinks(CleanseLinksRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
            new CleanseLinksResponse { Duplicates = { await cleanser.CleanseAsync(session, request.Delete) } });

    private async Task WaitForLinkedAsync(Call call, List<ObjectVersion> changes)
    {
        var itemIds = changes.Column(change => change.Id);
        var links = await database.PeekAsync(call, session => LinkStore.WithTasksAsync(session, itemIds));
        var linked = await versioning.RevisionsAsync(call.Elevated(), links.Select(link => link.MasterId));
        await followers.WaitForVersionsAsync(call, [.. itemIds, .. linked.Select(version => version.Id)]);
    }
}
