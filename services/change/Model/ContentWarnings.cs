using Plm.Change.V1;
using Plm.Versioning.V1;
using static Plm.Change.Model.WarningMessages;
using static Plm.Common.V1.WarningNames;

namespace Plm.Change.Model;

/// <summary>Warns of the parts and drawings that a release's results name, and that cannot be built with.</summary>
internal static class ContentWarnings
{
    public static IEnumerable<ReleaseWarning> Of(ReleasePlan plan) =>
        from result in plan.Results
        where plan.Arrives(result)
        from warning in Of(plan, result)
        select warning;

    private static IEnumerable<ReleaseWarning> Of(ReleasePlan plan, ObjectVersion result)
    {
        var named = plan.DependenciesOf(result);
        var earlier = plan.PredecessorOf(result) is { } predecessor ? plan.DependenciesOf(predecessor) : new();
        ReleaseWarning?[] warnings =
        [
            .. named.ChildIds.Except(earlier.ChildIds).Select(id => OfNewLine(plan, result, id)),
            .. plan.Notice is null ? OfUnreleasedChildren(plan, result) : [],
            .. named.SubstituteIds.Select(id => OfSubstitute(plan, result, id)),
            .. named.Documents.Select(link => OfDocument(plan, result, link)),
        ];
        return warnings.OfType<ReleaseWarning>();
    }

    /// <summary>A notice refuses these. The other routes do not, unless a policy says so.</summary>
    private static IEnumerable<ReleaseWarning> OfUnreleasedChildren(ReleasePlan plan, ObjectVersion result) =>
        from blocker in new ReleaseBlockers(plan).UnreleasedChildren(result)
        let child = blocker.Child!
        select Warning(UnreleasedPart, $"{result.Label} uses {child.Number}, which is not released.", result)
            .Naming(child.MasterId);

    private static ReleaseWarning? OfNewLine(ReleasePlan plan, ObjectVersion result, long childId)
    {
        if (Withdrawn(plan, childId) is not { } child)
        {
            return null;
        }

        var text = $"{result.Label} has a new line for {child.Number}, which is {plan.StateAfter(child)}.";
        return Warning(ObsoletePart, text, result, child);
    }

    private static ReleaseWarning? OfSubstitute(ReleasePlan plan, ObjectVersion result, long masterId)
    {
        var revisions = plan.Revisions[masterId];
        var withdrawn = Withdrawn(plan, masterId);
        if (!revisions.Any() || (withdrawn is null && revisions.Any(plan.IsReleasedAfterwards)))
        {
            return null;
        }

        var standing = withdrawn is null ? "not released" : plan.StateAfter(withdrawn);
        var text = $"{result.Label} has the substitute {revisions.Last().Number}, which is {standing}.";
        return Warning(UnusableSubstitute, text, result).Naming(masterId);
    }

    private static ReleaseWarning? OfDocument(ReleasePlan plan, ObjectVersion result, LinkedDocument link)
    {
        var revisions = plan.Revisions[link.MasterId];
        if (revisions.FirstOrDefault(one => one.Id == link.VersionId) is not { } drawing)
        {
            return revisions.LastOrDefault() is { } latest && !revisions.Any(plan.IsReleasedAfterwards)
                ? Warning(
                    UnreleasedDrawing, $"{result.Label} refers to {latest.Number}, which is not released.", result)
                    .Naming(link.MasterId)
                : null;
        }

        var describedBy = $"{result.Label} is described by {drawing.Label}";
        if (!plan.IsReleasedAfterwards(drawing))
        {
            return Warning(UnreleasedDrawing, $"{describedBy}, which is {plan.StateAfter(drawing)}.", result, drawing);
        }

        if (revisions.LastOrDefault(one => drawing.IsEarlierThan(one) && plan.IsReleasedAfterwards(one)) is { } newer)
        {
            return Warning(
                OutdatedDrawing, $"{describedBy}, although {newer.Label} is released.", result, drawing, newer);
        }

        if (revisions.LastOrDefault(drawing.IsEarlierThan) is not { } later || plan.StampAfter(later).Frozen)
        {
            return null;
        }

        var text = $"{describedBy}, while {later.Label} is {later.State} and is not released with it.";
        return Warning(UnreleasedDrawing, text, result, drawing, later);
    }

    /// <summary>The part's last frozen revision, if that is out of use afterwards, as an obsolete one is.</summary>
    private static ObjectVersion? Withdrawn(ReleasePlan plan, long masterId)
    {
        var last = plan.Revisions[masterId]
            .Where(one => one is { OneOffOf: 0, UpstreamId: 0 } && plan.StampAfter(one).Frozen)
            .OrderBy(plan.Arrives)
            .LastOrDefault();
        return last is null || plan.IsReleasedAfterwards(last) ? null : last;
    }
}
