using Grpc.Core;
using Plm.Effectivity.Formats;
using Plm.Effectivity.Ranges;
using Plm.Effectivity.V1;
using Plm.Versioning.V1;

namespace Plm.Effectivity.Assigning;

internal sealed class EffectivityApi(
    Database database, VersioningPeer versioning, FormatFinder formats, Assigner assigner)
    : EffectivityService.EffectivityServiceBase
{
    public override async Task<NormalizeResponse> Normalize(NormalizeRequest request, ServerCallContext context) =>
        new() { Stamps = { await NormalizeAsync(Call.Of(context), request.Effectivities) } };

    public override async Task<CalculateResponse> Calculate(CalculateRequest request, ServerCallContext context)
    {
        var (call, given) = (Call.Of(context), request.Scope ?? new());
        var scope = (await ScopesAsync(call, [given]))[0];
        var calculator = new Calculator(
            (await formats.ForAsync(call, [scope], given.Locale, request.Container))(scope));
        return new() { Answers = { request.Calculations.Select(calculator.Answer) } };
    }

    public override async Task<GetCoverageResponse> GetCoverage(GetCoverageRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var all =
            new GetObjectsRequest { Objects = { request.Object ?? new() }, AllRevisions = true, LatestReadable = true };
        var revisions = await versioning.GetAsync(call, all);
        var view = new VersionLookup(revisions).Find(all.Objects[0])?.View;
        var released = revisions.FindAll(one => one is { Lifecycle.Effective: true, OneOffOf: 0 } && one.View == view);
        var scopes = released.SelectMany(one => one.Effectivities)
            .DistinctBy(stamp => (stamp.Kind, stamp.ContextId)).ToList();
        var formatOf = await formats.ForAsync(call, scopes);
        return new() { Coverages = { scopes.Select(scope => new Calculator(formatOf(scope)).Cover(scope, released)) } };
    }

    public override Task<SetEffectivityResponse> SetEffectivity(
        SetEffectivityRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        return database.CoordinateOnceAsync(call, request, async _ =>
        {
            var stamp = (await NormalizeAsync(call, [request.Effectivity ?? new()]))[0];
            var changed = await versioning.CommitOnceAsync(
                call,
                VersioningPeer.StepId("set-effectivity", request.RequestId),
                () => assigner.PrepareAsync(call, request, stamp));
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
        return new() { Segments = { Ranges.Partition.Of(formatOf(request.Scope), request.Scope, request.Stamps) } };
    }

    private async Task<List<EffectivityStamp>> NormalizeAsync(Call call, IReadOnlyList<Common.V1.Effectivity> given)
    {
        var scopes = await ScopesAsync(call, given);
        var formatOf = await formats.ForAsync(call, scopes);
        return
        [
            .. scopes.Zip(given, (scope, one) => scope switch
            {
                { Kind: EffectivityKind.Date } => RangeSet.Parse(new DateFormat(one.Locale), one.Ranges).ToStamp(scope),
                { Kind: > EffectivityKind.Date, ContextId: 0 } =>
                    throw Refuse.Invalid($"A {Words.Name(one.Kind)} needs a context: the end item."),
                _ => RangeSet.Parse(formatOf(scope), one.Ranges).ToStamp(scope),
            }),
        ];
    }

    /// <summary>Stamps with a kind and a context, and no ranges yet.</summary>
    private async Task<EffectivityStamp[]> ScopesAsync(Call call, IReadOnlyList<Common.V1.Effectivity> given)
    {
        var request = new GetObjectsRequest
        {
            Objects = { given.Select(one => one.Context).OfType<ObjectRef>() },
            LatestReadable = true,
        };
        var contexts = new VersionLookup(request.Objects.Count > 0 ? await versioning.GetAsync(call, request) : []);
        return given.Column(one => one.Context is not null && contexts.Find(one.Context) is { } context
            ? new EffectivityStamp { Kind = one.Kind, ContextId = context.MasterId, Context = context.Number }
            : new EffectivityStamp { Kind = one.Kind });
    }
}
