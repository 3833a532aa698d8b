using Grpc.Core;
using Plm.Effectivity.Formats;
using Plm.Effectivity.Ranges;
using Plm.Effectivity.V1;
using Plm.Versioning.V1;

namespace Plm.Effectivity.Assigning;

internal sealed class EffectivityApi(Database database, VersioningPeer versioning, AccessGate gate)
    : EffectivityService.EffectivityServiceBase
{
    public override async Task<NormalizeResponse> Normalize(NormalizeRequest request, ServerCallContext context) =>
        new() { Stamps = { await NormalizeAsync(Call.Of(context), request.Effectivities) } };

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
                () => PrepareAsync(call, request, stamp));
            foreach (var stored in changed.SelectMany(version => version.Effectivities).Where(stamp.HasScopeOf))
            {
                stored.Context = stamp.Context;
            }

            return new SetEffectivityResponse { Objects = { changed } };
        });
    }

    public override async Task<PrepareEffectivityResponse> PrepareEffectivity(
        PrepareEffectivityRequest request, ServerCallContext context)
    {
        var revisions = await RevisionsAsync(Call.Of(context), request.Assignments.Select(one => one.VersionId));
        return new() { Changes = { CloseOff.Plan(request.Assignments, revisions) } };
    }

    private async Task<CommitRequest> PrepareAsync(Call call, SetEffectivityRequest request, EffectivityStamp stamp)
    {
        var named = await versioning.GetCurrentAsync(call, new GetObjectsRequest { Objects = { request.Objects } });
        var revisions = await RevisionsAsync(call, named.Select(version => version.Id));
        var changes = CloseOff.Plan(named.Select(v => new Assignment { VersionId = v.Id, Stamp = stamp }), revisions);
        var changedIds = changes.Where(change => change.Effectivities.Count > 0).Select(c => c.VersionId).ToHashSet();
        var touched = named.UnionBy(revisions.Where(version => changedIds.Contains(version.Id)), v => v.Id).ToList();
        if ((await gate.AllowsAsync(call, Permissions.Read, touched)).Contains(false))
        {
            throw new RefusalException(
                ErrorReason.NotAuthorized, "The range would be taken from an earlier revision that you may not read.");
        }

        if (touched.Find(version => version.Lifecycle.Locked) is { } locked)
        {
            throw Refuse.Cannot(ErrorReason.Locked, "change the effectivity of", locked, $"it is {locked.State}");
        }

        await gate.RequireAsync(call, Permissions.Modify, touched);
        return new CommitRequest
        {
            Changes =
                { changes, named.Select(version => new StampChange { VersionId = version.Id, Etag = version.Etag }) },
            Details = { ["cause"] = "effectivity.set" },
        };
    }

    private Task<List<ObjectVersion>> RevisionsAsync(Call call, IEnumerable<long> versionIds) => versioning.GetAsync(
        call.Elevated(),
        new GetObjectsRequest { Objects = { versionIds.Select(ObjectRef.ToVersion) }, AllRevisions = true });

    private async Task<List<EffectivityStamp>> NormalizeAsync(Call call, IReadOnlyList<Common.V1.Effectivity> given)
    {
        var references = given.Select(one => one.Context).OfType<ObjectRef>().ToList();
        var request = new GetObjectsRequest { Objects = { references }, LatestReadable = true };
        var contexts = new VersionIndex(references.Count > 0 ? await versioning.GetAsync(call, request) : []);
        return
        [
            .. given.Select(one =>
            {
                var ranges = RangeSet.Parse(RangeFormat.For(one.Kind), one.Ranges);
                var context = one.Context is null ? null : contexts.Find(one.Context);
                return context is null && one.Kind != EffectivityKind.Date
                    ? throw Refuse.Invalid($"A {one.Kind.ToString().ToLowerInvariant()} needs a context: the end item.")
                    : ranges.ToStamp(
                        new() { Kind = one.Kind, ContextId = context?.MasterId ?? 0, Context = context?.Number ?? "" });
            }),
        ];
    }
}
