using Grpc.Core;
using Plm.Effectivity.Formats;
using Plm.Effectivity.Model;
using Plm.Effectivity.V1;
using Plm.Versioning.V1;

namespace Plm.Effectivity.Assigning;

internal sealed class EffectivityApi(
    Database database, VersioningPeer versioning, FormatFinder formats, Normalizer normalizer, Assigner assigner)
    : EffectivityService.EffectivityServiceBase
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
        var released = revisions.FindAll(one => one is { Lifecycle.Effective: true, OneOffOf: 0 } && one.View == view);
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
            var changed = await versioning.CommitOnceAsync(
                call,
                VersioningPeer.StepId("set-effectivity", request.RequestId),
                () => assigner.PrepareAsync(call, request, stamp));

            // The commit's answer names no end item, but the caller has named this one.
            foreach (var stored in changed.SelectMany(version => version.Effectivities).Where(stamp.SharesScopeWith))
            {
                stored.Context = stamp.Context;
            }

            return new SetEffectivityResponse { Objects = { changed } };
        });
    }

    public override async Task<PrepareEffectivityResponse> PrepareEffectivity(
        PrepareEffectivityRequest request, ServerCallContext context) =>
        new() { Changes = { await assigner.PlanAsync(Call.Of(context), request.Assignments) } };

    public override async Task<PartitionResponse> Partition(PartitionRequest request, ServerCallContext context)
    {
        var formatOf = await formats.ForAsync(Call.Of(context), [request.Scope]);
        return new() { Segments = { UnitSegments.Of(formatOf(request.Scope), request.Scope, request.Stamps) } };
    }
}
