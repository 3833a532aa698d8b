using Grpc.Core;
using Plm.Effectivity.Formats;
using Plm.Effectivity.Model;
using Plm.Effectivity.V1;
using Plm.Versioning.V1;

namespace Plm.Effectivity.Assigning;

internal sealed class EffectivityApi(
    Database database,
    VersioningPeer versioning,
    FormatFinder formats,
    Normalizer normalizer,
    Assigner assigner,
    DirectEditor editor) : EffectivityService.EffectivityServiceBase
{
    public override async Task<NormalizeResponse> Normalize(NormalizeRequest request, ServerCallContext context) =>
        new() { Stamps = { await normalizer.NormalizeAsync(Call.Of(context), request.Effectivities) } };

    public override async Task<CalculateResponse> Calculate(CalculateRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var given = request.Scope ?? new();
        var scope = (await normalizer.ScopesAsync(call, [given]))[0];
        var formatOf = await formats.ForAsync(call, [scope], given.Locale, request.Container);
        var calculator = new Calculator(formatOf(scope));
        return new() { Answers = { request.Calculations.Select(calculator.Answer) } };
    }

    public override async Task<GetCoverageResponse> GetCoverage(GetCoverageRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var reference = request.Object ?? new();
        var revisions = await versioning.GetAsync(
            call, new GetObjectsRequest { Objects = { reference }, AllRevisions = true, LatestReadable = true });
        var view = new VersionLookup(revisions).Find(reference)?.View;
        var released = revisions.FindAll(one => one.Lifecycle.Effective && one.View == view);
        var scopes = released.SelectMany(one => one.Effectivities)
            .DistinctBy(stamp => (stamp.Kind, stamp.ContextId))
            .ToList();
        var formatOf = await formats.ForAsync(call, scopes);
        return new() { Coverages = { scopes.Select(scope => CoverageRules.Of(formatOf(scope), scope, released)) } };
    }

    public override Task<SetEffectivityResponse> SetEffectivity(
        SetEffectivityRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        return database.CoordinateOnceAsync(call, request, async _ =>
        {
            var stamp = (await normalizer.NormalizeAsync(call, [request.Effectivity ?? new()]))[0];
            var edit = new DirectEdit(request.Objects, stamp, request.Reason, request.RequestId)
            {
                Propagates = request.Propagate,
                IsDryRun = request.DryRun,
            };
            var (changed, preview) = await editor.EditAsync(call, edit);
            return new SetEffectivityResponse { Objects = { changed }, Preview = preview };
        });
    }

    public override Task<ClearEffectivityResponse> ClearEffectivity(
        ClearEffectivityRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        return database.CoordinateOnceAsync(call, request, async _ =>
        {
            var stamp = await normalizer.ClearedAsync(call, new() { Kind = request.Kind, Context = request.Context });
            var edit = new DirectEdit(request.Objects, stamp, request.Reason, request.RequestId)
            {
                IsDryRun = request.DryRun,
            };
            var (changed, preview) = await editor.EditAsync(call, edit);
            return new ClearEffectivityResponse { Objects = { changed }, Preview = preview };
        });
    }

    public override Task<PrepareEffectivityResponse> PrepareEffectivity(
        PrepareEffectivityRequest request, ServerCallContext context) =>
        assigner.PrepareAsync(Call.Of(context), request);

    public override async Task<PartitionResponse> Partition(PartitionRequest request, ServerCallContext context)
    {
        var formatOf = await formats.ForAsync(Call.Of(context), [request.Scope]);
        return new() { Segments = { UnitSegments.Of(formatOf(request.Scope), request.Scope, request.Stamps) } };
    }
}
