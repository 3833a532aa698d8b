using Plm.Effectivity.V1;
using Plm.Versioning.Editing;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Resolving;

/// <summary>Plans the successors of released revisions, with the effectivity service's arithmetic.</summary>
internal sealed class SuccessorPlanner(Database database, Finder finder, Peers peers)
{
    public async Task<PlanSuccessorsResponse> PlanAsync(Call call, PlanSuccessorsRequest request)
    {
        var references = request.VersionIds.Column(id => VersionRef.To(new VersionId(id)));
        var found = await database.ReadAsync(call, session => finder.GetAsync(session, references));
        var within = request.Within?.ToModel();
        var released = found.AllRevisions.Where(version => version.Lifecycle.IsEffective).ToList<VersionSummary>();
        var effectivity = new EffectivityService.EffectivityServiceClient(peers.AsSystem(call));
        var pieces = await CutAsync(effectivity, released.SelectMany(version => version.Ranges).Append(within));

        var successions = released.GroupBy(version => (version.MasterId, version.View)).ToDictionary(
            view => view.Key, view => new Succession([.. view], within, scope => pieces[scope]));
        var byId = released.ToDictionary(version => version.Id.Value);
        var successors = request.VersionIds
            .Select(id => byId.GetValueOrDefault(id) ?? throw Refuse.NotFound("released version", $"{id}"))
            .Select(version => successions[(version.MasterId, version.View)].Of(version))
            .ToList();

        var merged = await MergeAsync(effectivity, successors.SelectMany(successor => successor.Ranges));
        var plans = request.VersionIds.Zip(successors, (id, successor) => new SuccessorPlan
        {
            VersionId = id,
            HasUnits = successor.HasUnits,
            Exact = successor.IsExact,
            OneOff = successor.IsOneOff,
            Ranges = { successor.Ranges.Select(ranges => merged[(ranges.Scope, ranges.Text)]) },
        });
        return new() { Plans = { plans } };
    }

    /// <summary>Dates are cut at every date, whichever end item it is for, since a unit has only one.</summary>
    private static async Task<Dictionary<RangeScope, List<RangeStamp>>> CutAsync(
        EffectivityService.EffectivityServiceClient effectivity, IEnumerable<RangeStamp?> given)
    {
        var stamps = given.OfType<RangeStamp>().DistinctBy(stamp => (stamp.Scope, stamp.Text)).ToList();
        var pieces = new Dictionary<RangeScope, List<RangeStamp>>();
        foreach (var first in stamps.DistinctBy(stamp => stamp.Scope))
        {
            var cutting = stamps.Where(stamp =>
                first.Scope.Kind == UnitKind.Date ? stamp.Scope.Kind == UnitKind.Date : stamp.Scope == first.Scope);
            var cut = await effectivity.PartitionAsync(
                new() { Scope = first.ToMessage(), Stamps = { cutting.Select(stamp => stamp.ToMessage()) } });
            pieces[first.Scope] = [.. cut.Segments.Select(segment => segment.Units.ToModel())];
        }

        return pieces;
    }

    /// <summary>The ranges in their normal form, by their scope and text.</summary>
    private static async Task<Dictionary<(RangeScope, string), EffectivityStamp>> MergeAsync(
        EffectivityService.EffectivityServiceClient effectivity, IEnumerable<RangeStamp> stamps)
    {
        var lists = stamps.Select(stamp => (stamp.Scope, stamp.Text)).Distinct().ToList();
        var written = lists.Select(list => new Common.V1.Effectivity
        {
            Kind = (EffectivityKind)list.Scope.Kind,
            Context = list.Scope.EndItem is { } endItem ? ObjectRef.ToMaster(endItem.Value) : null,
            Ranges = list.Text,
        });
        var normalized = await effectivity.NormalizeAsync(new() { Effectivities = { written } });
        return lists.Zip(normalized.Stamps).ToDictionary();
    }
}
