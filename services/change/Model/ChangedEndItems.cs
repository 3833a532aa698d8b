using Plm.Change.V1;

namespace Plm.Change.Model;

/// <summary>The end items whose change policies count for a release, beside those of its results.</summary>
/// <param name="plan">The release.</param>
/// <param name="named">Those of <see cref="IdsNamedBy"/> for all its results, by master id.</param>
/// <param name="reach">Null where it was not, or could not be, traced.</param>
internal sealed class ChangedEndItems(ReleasePlan plan, IReadOnlyDictionary<long, ObjectVersion> named, Reach? reach)
{
    private List<ObjectVersion> Reached => field ??= reach?.EndItems(plan) ?? [];

    private HashSet<long> BuiltIds => field ??=
        [.. reach?.Revisions.Where(one => one.Lifecycle.Effective).Select(one => one.MasterId) ?? []];

    private ILookup<long, ObjectVersion> ResultsByRevision => field ??= plan.Results
        .SelectMany(result => plan.Revisions[result.MasterId], (result, revision) => (revision.Id, result))
        .ToLookup(one => one.Id, one => one.result);

    /// <summary>
    /// Of a result that keeps its state, only the ranges that change count. Dates hold in every end item's units.
    /// </summary>
    public static IEnumerable<long> IdsNamedBy(ReleasePlan plan, ObjectVersion result)
    {
        var after = plan.RangesAfter(result);
        var before = result.Effectivities;
        var changed = after.Except(before).Concat(before.Except(after)).ToList();
        var concernsAll = plan.Moves(result) || changed.Exists(stamp => stamp.ContextId == 0);
        var stamps = concernsAll ? after.Concat(before) : changed;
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

    /// <summary>The results that a warning is about. One about none in particular is about all.</summary>
    public IEnumerable<ObjectVersion> SubjectsOf(ReleaseWarning warning)
    {
        var subjectId = warning.VersionIds.FirstOrDefault();
        return ResultsByRevision.Contains(subjectId) ? ResultsByRevision[subjectId] : plan.Results;
    }

    private IEnumerable<long> BuiltAbove(ObjectVersion result) =>
        reach?.AtOrAbove(result.MasterId).Where(BuiltIds.Contains) ?? [];
}
