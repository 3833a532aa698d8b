using Grpc.Core;
using Plm.Change.Model;
using Plm.Change.V1;
using Plm.Effectivity.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Releases;

/// <summary>
/// The difference that a release makes in each end item, with every right. Its units, and the days on which they may
/// be built, are cut wherever a range that the release reaches starts or ends. Between the cuts all units are alike, so
/// one of them is resolved both ways.
/// </summary>
internal sealed class EndItemPreview(Peers peers, Limits limits, TimeProvider clock)
{
    /// <summary>The context of a range that holds in every end item, as dates may.</summary>
    private const long NoContext = 0;

    private string Today => $"{clock.GetUtcNow():yyyy-MM-dd}";

    public async Task<UnitEffects> CompareAsync(Call call, ReleasePlan plan, Reach reach)
    {
        var ranges = reach.Ranges(plan);
        List<string> views = ["", .. reach.DownstreamViews(plan)];
        var changesBelow = new ChangesBelow(plan, reach);
        var resolvesAlike = plan.IsFirstRelease && reach.ResolvesAlike(plan);
        var alterations = new Alterations(plan);
        var effects = new List<ComparedEffect>();
        var comparisons = 0;
        foreach (var endItem in reach.EndItems(plan))
        {
            if (OfNewEndItem(plan, endItem, resolvesAlike) is { } plain)
            {
                effects.Add(plain);
                continue;
            }

            var (unitsByKind, days) = await CutAsync(call, endItem, ranges[endItem.MasterId].Concat(ranges[NoContext]));
            var mayChange = unitsByKind.SelectMany(units => units)
                .SelectMany(_ => days, (unit, day) => (unit, day))
                .Where(one => alterations.MayChange(endItem.MasterId, one.unit, one.day))
                .ToHashSet();
            comparisons += views.Count * mayChange.Count;
            if (comparisons > limits.PreviewComparisons)
            {
                return new(effects, LeftOut(endItem));
            }

            var changes = changesBelow.Of(endItem);
            foreach (var (view, units) in views.SelectMany(_ => unitsByKind, (view, units) => (view, units)))
            {
                var comparison = new Comparison(endItem, view, changes);
                var outcomes = new List<UnitOutcome>();
                foreach (var (unit, day) in units.SelectMany(_ => days, (unit, day) => (unit, day)))
                {
                    var diff = mayChange.Contains((unit, day)) ? await DiffAsync(call, comparison, unit, day) : new();
                    outcomes.Add(new(unit, day, diff));
                }

                foreach (var alike in AlikeOutcomes.Group(outcomes))
                {
                    // Where units are counted in two ways, "every unit" would not say in which.
                    var isSaidInFull = alike.Units.Count == 0 && unitsByKind.Count > 1;
                    var named = isSaidInFull ? alike with { Units = [.. units.OfType<Piece>()] } : alike;
                    effects.Add(new(await EffectOfAsync(call, comparison, named), alike.Outcomes));
                }
            }
        }

        return new(effects, CutShort: null);
    }

    /// <summary>A first release with no range needs no comparing, if no line in it can be left unresolved.</summary>
    private static ComparedEffect? OfNewEndItem(ReleasePlan plan, ObjectVersion part, bool resolvesAlike)
    {
        var isWhole = resolvesAlike || plan.DependenciesOf(part).ChildIds.Count == 0;
        var isFirstRelease = plan.Revisions[part.MasterId].Count() <= 1 && plan.Arrives(part);
        if (!isFirstRelease || !isWhole || plan.RangesAfter(part).Count > 0)
        {
            return null;
        }

        var appears = new Difference
        {
            Kind = DifferenceKind.Revised,
            Number = part.Number,
            Before = "unresolved",
            After = part.IterationLabel,
            VersionIds = { part.Id },
        };
        return new(new() { EndItem = part.Number, EndItemId = part.MasterId, Differences = { appears } }, []);
    }

    private ReleaseWarning LeftOut(ObjectVersion endItem) =>
        WarningMessages.Warning(
            WarningNames.PreviewIncomplete,
            $"The end items from {endItem.Number} on are left out: the limit PreviewComparisons is "
                + $"{limits.PreviewComparisons}.")
            .Naming(endItem.MasterId);

    /// <summary>The pieces of each kind of unit, and those of the days. A null piece stands for all.</summary>
    private async Task<(List<List<Piece?>> UnitsByKind, List<Piece?> Days)> CutAsync(
        Call call, ObjectVersion endItem, IEnumerable<EffectivityStamp> stamps)
    {
        var unitsByKind = new List<List<Piece?>>();
        List<Piece?> days = [null];
        foreach (var kind in stamps.GroupBy(stamp => stamp.Kind).OrderBy(kind => kind.Key))
        {
            var scope = new EffectivityStamp
            {
                Kind = kind.Key,
                ContextId = endItem.MasterId,
                Context = endItem.Number,
            };
            var partition = await Effectivity(call).PartitionAsync(new() { Scope = scope, Stamps = { kind } });
            if (kind.Key == EffectivityKind.Date)
            {
                days = [.. Piece.OfDays(partition.Segments, Today)];
            }
            else if (partition.Segments.Count > 0)
            {
                unitsByKind.Add([.. Piece.OfUnits(partition.Segments, kind)]);
            }
        }

        return (unitsByKind.Count > 0 ? unitsByKind : [[null]], days);
    }

    /// <summary>One unit's BOM now and after the release. The end item may have no version in the view.</summary>
    private async Task<DiffStructuresResponse> DiffAsync(Call call, Comparison comparison, Piece? units, Piece? days)
    {
        var top = ObjectRef.ToMaster(comparison.EndItem.MasterId);
        var day = days?.Sample ?? Today;
        var configuration = new Versioning.V1.Configuration
        {
            Effectivity = new()
            {
                Kind = units?.Units.Kind ?? EffectivityKind.Date,
                Context = top,
                Ranges = units?.Sample ?? day,
            },
            Date = units is null ? "" : day,
            View = comparison.View,
        };
        var before = new Structure { Top = top, Configuration = configuration };
        var after = new Structure(before) { Configuration = { Assumed = { comparison.Changes } } };
        try
        {
            return await new StructureService.StructureServiceClient(peers.AsSystem(call))
                .DiffStructuresAsync(new() { Before = before, After = after, Contents = true });
        }
        catch (RpcException refusal) when (refusal.Reason() == ErrorReason.NotFound)
        {
            return new();
        }
    }

    private async Task<EndItemEffect> EffectOfAsync(Call call, Comparison comparison, AlikeOutcomes alike)
    {
        var endItem = ObjectRef.ToMaster(comparison.EndItem.MasterId);
        var units = await JoinAsync(call, alike.Units, endItem);
        var days = await JoinAsync(call, alike.Days, units is null ? endItem : null);
        return new()
        {
            EndItem = comparison.EndItem.Number,
            EndItemId = comparison.EndItem.MasterId,
            View = comparison.View,
            Units = units ?? days,
            Dates = units is null ? null : days,
            Differences = { alike.Differences },
        };
    }

    private async Task<EffectivityStamp?> JoinAsync(Call call, List<Piece> pieces, ObjectRef? context)
    {
        if (pieces.Count == 0)
        {
            return null;
        }

        var all = new Common.V1.Effectivity
        {
            Kind = pieces[0].Units.Kind,
            Context = context,
            Ranges = string.Join(", ", pieces.Select(piece => piece.Units.Ranges)),
        };
        return (await Effectivity(call).NormalizeAsync(new() { Effectivities = { all } })).Stamps[0];
    }

    private EffectivityService.EffectivityServiceClient Effectivity(Call call) => new(peers.AsSystem(call));

    /// <summary>No view means the one in which each object began.</summary>
    private sealed record Comparison(ObjectVersion EndItem, string View, List<StampChange> Changes);
}
