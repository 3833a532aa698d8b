using Plm.Change.V1;

namespace Plm.Change.Model;

/// <summary>The end items whose change policies count for a release, beside those of its results.</summary>
/// <param name="plan">The release.</param>
/// <param name="named">Those of <see cref="IdsNamedBy"/> for all its results, by master id.</param>
/// <param name="reach">Null where it was not, or could not be, traced.</param>
internal sealed class ChangedEndItems(ReleasePlan plan, IReadOnlyDictionary<long, ObjectVersion> named, Reach? reach)
{
    private List<ObjectVersion> Reached => field ??= reach?.EndItems(plan) ?? [];

    /// <summary>Of a result that keeps its state, only the ranges that change count.</summary>
    public static IEnumerable<long> IdsNamedBy(ReleasePlan plan, ObjectVersion result)
    {
        var after = plan.RangesAfter(result);
        var before = result.Effectivities;
        var stamps = plan.Moves(result) ? after.Concat(before) : after.Except(before).Concat(before.Except(after));
        return stamps.Select(stamp => stamp.ContextId).Except([0]);
    }

    public IEnumerable<ObjectVersion> NamedBy(ObjectVersion result) =>
        IdsNamedBy(plan, result).Where(named.ContainsKey).Select(id => named[id]);

    /// <summary>Those that a result's ranges name, and those whose units a warning about it tells of.</summary>
    public IEnumerable<ObjectVersion> Of(ReleaseWarning warning, ObjectVersion result)
    {
        var isAboutEveryUnit = warning is { Name: WarningNames.ChangesBuiltUnits, MasterIds.Count: 0 };
        var ids = isAboutEveryUnit ? BuiltAbove(result) : warning.MasterIds;
        return NamedBy(result).Concat(Reached.IntersectBy(ids, endItem => endItem.MasterId));
    }

    private IEnumerable<long> BuiltAbove(ObjectVersion result) =>
        reach?.AtOrAbove(result.MasterId)
            .Intersect(reach.Revisions.Where(one => one.Lifecycle.Effective).Select(one => one.MasterId)) ?? [];
}
