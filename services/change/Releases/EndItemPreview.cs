using Grpc.Core;
using Plm.Change.V1;
using Plm.Effectivity.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Releases;

/// <summary>
/// The difference that a release makes in each end item. Its units are cut wherever a range of a result, its child or
/// an assembly above it starts or ends. Between two cuts all units are alike, so one of them is resolved both ways.
/// </summary>
internal sealed class EndItemPreview(
    VersioningPeer versioning, AccessGate gate, Peers peers, Limits limits, TimeProvider clock)
{
    public async Task AddToAsync(PreviewReleaseResponse answer, Call call, ReleasePlan plan, List<StampChange> changes)
    {
        var system = call.Elevated();
        var trace = await new ImpactService.ImpactServiceClient(peers.As(system)).TraceImpactAsync(new()
        {
            Objects = { plan.Results.Select(result => ObjectRef.ToVersion(result.Id)) },
            OnlyAssemblies = true,
        });
        var reached = trace.Objects.Select(one => one.Object).ToList();
        var revisions = await versioning.RevisionsAsync(system, reached.Select(one => one.MasterId));
        var stamps = revisions.Concat(plan.Revisions.SelectMany(all => all))
            .SelectMany(version => version.Effectivities)
            .Concat(changes.SelectMany(change => change.Effectivities)).ToLookup(stamp => stamp.ContextId);
        var tops = trace.Objects.Where(
            one =>
                one.Object.TypePath.Contains("part")
                    && (one.EndItem || stamps.Contains(one.Object.MasterId))).Select(one => one.Object.MasterId)
                        .ToHashSet();
        var endItems = revisions.FindAll(one => tops.Contains(one.MasterId));
        var readable = (await gate.FilterAsync(call, Permissions.Read, endItems))
            .DistinctBy(one => one.MasterId).ToList();
        answer.Incomplete |= readable.Count < tops.Count;
        var views = plan.Results.Concat(reached).Select(one => one.UpstreamId == 0 ? "" : one.View).Distinct().ToList();
        var budget = limits.PreviewComparisons;
        foreach (var (top, view) in readable.OrderBy(one => one.Number, StringComparer.Ordinal)
            .SelectMany(_ => views, (top, view) => (top, view)))
        {
            foreach (var segments in await CutAsync(system, top, [.. stamps[top.MasterId], .. stamps[0]]))
            {
                if ((budget -= segments.Count) < 0)
                {
                    answer.Warnings.Add(
                        $"The end items from {top.Number} on are left out: the limit PreviewComparisons is "
                            + $"{limits.PreviewComparisons}.");
                    return;
                }

                await CompareAsync(answer, call, new() { EndItem = top.Number, View = view }, top, segments, changes);
            }
        }
    }

    /// <summary>The segments of each kind of unit. With no range at all, one day stands for every unit.</summary>
    private async Task<List<List<Segment>>> CutAsync(Call system, ObjectVersion top, List<EffectivityStamp> stamps)
    {
        var scopes = new List<List<Segment>>();
        foreach (var kind in stamps.GroupBy(stamp => stamp.Kind).OrderBy(kind => kind.Key))
        {
            var scope = new EffectivityStamp { Kind = kind.Key, ContextId = top.MasterId, Context = top.Number };
            scopes.Add(
                [
                    .. (
                        await new EffectivityService.EffectivityServiceClient(peers.As(system))
                            .PartitionAsync(new() { Scope = scope, Stamps = { kind.Distinct() } })).Segments,
                ]);
        }

        return scopes.Count > 0 ? scopes : [[new() { Sample = $"{clock.GetUtcNow():yyyy-MM-dd}" }]];
    }

    private async Task CompareAsync(
        PreviewReleaseResponse answer, Call call, EndItemEffect place, ObjectVersion top, List<Segment> segments,
        List<StampChange> changes)
    {
        var found = new List<(Segment Segment, DiffStructuresResponse Diff)>();
        foreach (var segment in segments)
        {
            var reference = ObjectRef.ToMaster(top.MasterId);
            var unit = new Common.V1.Effectivity
            {
                Kind = segment.Units?.Kind ?? EffectivityKind.Date,
                Context = reference,
                Ranges = segment.Sample,
            };
            var now = new Structure
            {
                Top = reference,
                Configuration = new() { Effectivity = unit, View = place.View },
            };
            var then = new Structure(now) { Configuration = { Assumed = { changes } } };
            try
            {
                var diff = await new StructureService.StructureServiceClient(peers.As(call))
                    .DiffStructuresAsync(new() { Before = now, After = then });
                found.Add((segment, diff));
            }
            catch (RpcException refusal) when (refusal.Reason() == ErrorReason.NotFound)
            {
                answer.Incomplete = true;
            }
        }

        foreach (var alike in found.Where(one => one.Diff.Differences.Count > 0)
            .GroupBy(one => one.Diff.Differences, one => one.Segment.Units))
        {
            EffectivityStamp? joined = null;
            if (alike.First() is { } first)
            {
                var all = new Common.V1.Effectivity
                {
                    Kind = first.Kind,
                    Context = ObjectRef.ToMaster(top.MasterId),
                    Ranges = string.Join(',', alike.Select(units => units.Ranges)),
                };
                joined = (await new EffectivityService.EffectivityServiceClient(peers.As(call))
                    .NormalizeAsync(new() { Effectivities = { all } })).Stamps[0];
            }

            var effect = new EndItemEffect(place) { Units = joined, Differences = { alike.Key } };
            answer.EndItems.Add(effect);
            answer.Warnings.Add(
                alike.Key.Where(one => one is { Kind: DifferenceKind.Revised, After: "unresolved" })
                    .Select(one => $"In {effect.InWords()}, no revision of {one.Number} would be effective."));
        }

        answer.Incomplete |= found.Exists(one => one.Diff.Restricted);
    }
}
