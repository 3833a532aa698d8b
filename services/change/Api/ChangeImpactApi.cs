using Grpc.Core;
using Plm.Change.Impacts;
using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;

namespace Plm.Change.Api;

internal sealed class ChangeImpactApi(
    Database database,
    ItemReader items,
    ItemDescriber describer,
    ObjectImpactEditor editor,
    ObjectImpactApplier applier,
    VersioningPeer versioning,
    AccessGate gate) : ChangeImpactService.ChangeImpactServiceBase
{
    public override Task<SetObjectImpactsResponse> SetObjectImpacts(
        SetObjectImpactsRequest request, ServerCallContext context) =>
        database.CoordinateOnceAsync(Call.Of(context), request, async session =>
        {
            var notice = await editor.SetAsync(session, request);
            return new SetObjectImpactsResponse { Change = await describer.DescribeAsync(session, notice) };
        });

    public override Task<ApplyObjectEffectsResponse> ApplyObjectEffects(
        ApplyObjectEffectsRequest request, ServerCallContext context) =>
        database.CoordinateOnceAsync(Call.Of(context), request, async session =>
        {
            var notice = await items.GetAsync(session.Call, request.Change, ItemKind.Notice);
            await gate.RequireAsync(session.Call, Permissions.Administer, [notice]);
            if (!notice.IsReleasedNotice())
            {
                throw new RefusalException(
                    ErrorReason.WrongState, $"Cannot apply {notice.Number} to its objects: it is not released.")
                {
                    Subject = notice.Number,
                    Expected = ItemStates.Resolved,
                    Found = notice.State,
                };
            }

            await applier.ApplyAsync(session.Call, notice);
            return new ApplyObjectEffectsResponse { Change = await describer.DescribeAsync(session, notice) };
        });

    public override async Task<ListImpactSupportResponse> ListImpactSupport(
        ListImpactSupportRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var typePath = await TypePathAsync(call, request);
        var settings = await database.ReadAsync(call, SettingsStore.LoadAsync);
        return new() { Supports = { ObjectImpactRules.SupportFor(typePath, settings) } };
    }

    private async Task<IReadOnlyList<string>> TypePathAsync(Call call, ListImpactSupportRequest request)
    {
        if ((request.Type.Length > 0) == (request.Change is not null))
        {
            throw Refuse.Invalid("Name either a type or a change.");
        }

        if (request.Change is not null)
        {
            return (await items.GetAsync(call, request.Change)).TypePath;
        }

        return (await versioning.TypePathsAsync(call)).GetValueOrDefault(request.Type.Trim().ToLowerInvariant())
            ?? throw Refuse.NotFound("type", request.Type);
    }
}
