using Grpc.Core;
using Plm.Change.Model;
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
    /// <summary>The context of a range that holds in every end item, as dates may.</summary>
    private const long NoContext = 0;

    public async Task AddToAsync(PreviewReleaseResponse answer, Call call, ReleasePlan plan, List<StampChange> changes)
    {
        var reach = await ReachAsync(call, plan, changes);
        answer.Incomplete |= reach.HidesEndItems;
        var comparisons = 0;
        foreach (var endItem in reach.EndItems)
        {
            List<EffectivityStamp> stamps = [.. reach.Stamps[endItem.MasterId], .. reach.Stamps[NoContext]];
            foreach (var view in reach.Views)
            {
                foreach (var segments in await CutAsync(call.Elevated(), endItem, stamps))
                {
                    comparisons += segments.Count;
                    if (comparisons > limits.PreviewComparisons)
                    {
                        answer.Warnings.Add(
                            $"The end items from {endItem.Number} on are left out: the limit PreviewComparisons is "
                            + $"{limits.PreviewComparisons}.");
                        return;
                    }

                    await CompareAsync(answer, call, new(endItem, view, changes), segments);
                }
            }
        }
    }

    /// <summary>Looks upwards from the results with every right, so that it can tell what the caller misses.</summary>
    private async Task<Reach> ReachAsync(Call call, ReleasePlan plan, List<StampChange> changes)
    {
        var system = call.Elevated();
        var trace = await new ImpactService.ImpactServiceClient(peers.As(system)).TraceImpactAsync(new()
        {
            Objects = { plan.Results.Select(result => ObjectRef.ToVersion(result.Id)) },
            OnlyAssemblies = true,
        });
        var reached = trace.Objects.Select(one => one.Object).ToList();
        var revisions = await versioning.RevisionsAsync(system, reached.Select(one => one.MasterId));
        var stamps = revisions.Concat(plan.AllRevisions)
            .SelectMany(version => version.Effectivities)
            .Concat(changes.SelectMany(change => change.Effectivities))
            .ToLookup(stamp => stamp.ContextId);

        // A part also counts as an end item when ranges are given in its units.
        var endItemIds = trace.Objects
            .Where(one => one.Object.TypePath.Contains("part"))
            .Where(one => one.EndItem || stamps.Contains(one.Object.MasterId))
            .Select(one => one.Object.MasterId)
            .ToHashSet();
        var endItems = revisions.FindAll(one => endItemIds.Contains(one.MasterId));
        var readable = (await gate.FilterAsync(call, Permissions.Read, endItems))
            .DistinctBy(one => one.MasterId)
            .OrderBy(one => one.Number, StringComparer.Ordinal)
            .ToList();
        var views = plan.Results.Concat(reached).Select(one => one.UpstreamId == 0 ? null : one.View).Distinct();
        return new(readable, HidesEndItems: readable.Count < endItemIds.Count, [.. views], stamps);
    }

    /// <summary>The segments of each kind of unit. With no range at all, one day stands for every unit.</summary>
    private async Task<List<List<Segment>>> CutAsync(Call system, ObjectVersion endItem, List<EffectivityStamp> stamps)
    {
        if (stamps.Count == 0)
        {
            return [[new() { Sample = $"{clock.GetUtcNow():yyyy-MM-dd}" }]];
        }

        var segmentsByKind = new List<List<Segment>>();
        foreach (var kind in stamps.GroupBy(stamp => stamp.Kind).OrderBy(kind => kind.Key))
        {
            var scope = new EffectivityStamp
            {
                Kind = kind.Key,
                ContextId = endItem.MasterId,
                Context = endItem.Number,
            };
            var partition = await new EffectivityService.EffectivityServiceClient(peers.As(system))
                .PartitionAsync(new() { Scope = scope, Stamps = { kind.Distinct() } });
            segmentsByKind.Add([.. partition.Segments]);
        }

        return segmentsByKind;
    }

    /// <summary>Adds one effect for all the segments that differ in the same way.</summary>
    private async Task CompareAsync(
        PreviewReleaseResponse answer, Call call, Comparison comparison, List<Segment> segments)
    {
        var differing = new List<(Segment Segment, DiffStructuresResponse Diff)>();
        foreach (var segment in segments)
        {
            var diff = await DiffAsync(call, comparison, segment);
            answer.Incomplete |= diff is null || diff.Restricted;
            if (diff?.Differences.Count > 0)
            {
                differing.Add((segment, diff));
            }
        }

        foreach (var alike in differing.GroupBy(one => one.Diff.Differences, one => one.Segment))
        {
            var effect = new EndItemEffect
            {
                EndItem = comparison.EndItem.Number,
                View = comparison.View ?? "",
                Units = await JoinUnitsAsync(call, comparison.EndItem, [.. alike]),
                Differences = { alike.Key },
            };
            answer.EndItems.Add(effect);
            answer.Warnings.Add(
                from difference in effect.Differences
                where difference is { Kind: DifferenceKind.Revised, After: "unresolved" }
                select $"In {effect.InWords()}, no revision of {difference.Number} would be effective.");
        }
    }

    /// <summary>
    /// One unit's BOM now and after the release. Null when the caller cannot open the end item there.
    /// </summary>
    private async Task<DiffStructuresResponse?> DiffAsync(Call call, Comparison comparison, Segment segment)
    {
        var top = ObjectRef.ToMaster(comparison.EndItem.MasterId);
        var unit = new Common.V1.Effectivity
        {
            Kind = segment.Units?.Kind ?? EffectivityKind.Date,
            Context = top,
            Ranges = segment.Sample,
        };
        var before = new Structure
        {
            Top = top,
            Configuration = new() { Effectivity = unit, View = comparison.View ?? "" },
        };
        var after = new Structure(before) { Configuration = { Assumed = { comparison.Changes } } };
        try
        {
            return await new StructureService.StructureServiceClient(peers.As(call))
                .DiffStructuresAsync(new() { Before = before, After = after });
        }
        catch (RpcException refusal) when (refusal.Reason() == ErrorReason.NotFound)
        {
            return null;
        }
    }

    /// <summary>The segments' units as one stamp, or null for the one segment that stands for every unit.</summary>
    private async Task<EffectivityStamp?> JoinUnitsAsync(Call call, ObjectVersion endItem, List<Segment> segments)
    {
        if (segments[0].Units is not { } first)
        {
            return null;
        }

        var all = new Common.V1.Effectivity
        {
            Kind = first.Kind,
            Context = ObjectRef.ToMaster(endItem.MasterId),
            Ranges = string.Join(',', segments.Select(segment => segment.Units.Ranges)),
        };
        var normalized = await new EffectivityService.EffectivityServiceClient(peers.As(call))
            .NormalizeAsync(new() { Effectivities = { all } });
        return normalized.Stamps[0];
    }

    /// <summary>
    /// The readable end items above the results, the views to look at them in, and the ranges on the way by context.
    /// No view means the one in which each object began.
    /// </summary>
    private sealed record Reach(
        List<ObjectVersion> EndItems, bool HidesEndItems, List<string?> Views, ILookup<long, EffectivityStamp> Stamps);

    private sealed record Comparison(ObjectVersion EndItem, string? View, List<StampChange> Changes);
}
