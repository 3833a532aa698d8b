using Plm.Change.V1;
using static Plm.Change.Model.WarningMessages;
using static Plm.Common.V1.WarningNames;

namespace Plm.Change.Model;

/// <summary>What a reviewer should know of a release's states and ranges, though it does not refuse it.</summary>
internal static class ReleaseWarnings
{
    public static IEnumerable<ReleaseWarning> Of(ReleasePlan plan)
    {
        var arriving = plan.Results.FindAll(plan.Arrives);
        ReleaseWarning?[] warnings =
        [
            .. arriving.Select(result => MissingEffectivity(plan, result)),
            .. arriving.SelectMany(result => LaggingViews(plan, result)),
            .. arriving.Select(result => LaggingBehindUpstream(plan, result)),
            .. CorrectionWarnings.Of(plan),
            .. plan.Results.Select(result => UndoneRelease(plan, result)),
            .. plan.Results.Where(plan.Withdraws).Select(result => FallingBack(plan, result)),
        ];
        return warnings.OfType<ReleaseWarning>();
    }

    /// <summary>For a revision that follows a released one, and says nothing of the units that it is for.</summary>
    private static ReleaseWarning? MissingEffectivity(ReleasePlan plan, ObjectVersion result)
    {
        if (plan.RangesAfter(result).Count > 0 || plan.PredecessorOf(result) is not { } earlier)
        {
            return null;
        }

        // A document goes to the units of the parts that it describes.
        if (!result.IsPart())
        {
            return null;
        }

        if (result.OneOffOf != 0)
        {
            return Warning(
                ReachesNoUnit, $"{result.Label} would reach no unit: a one-off needs a range of its own.", result);
        }

        var claims = (
            from older in plan.Revisions[result.MasterId]
            where older.WasReleasedBefore(result)
            from stamp in plan.RangesAfter(older)
            where stamp.Keys.Count > 0
            select (Revision: older, Stamp: stamp)).ToList();
        if (claims.Count == 0)
        {
            return Warning(
                ChangesBuiltUnits,
                $"{result.Label} has no effectivity, so it replaces {earlier.Revision} in every unit, built ones "
                    + "included.",
                result,
                earlier);
        }

        var kept = claims.Select(claim => $"{claim.Stamp.Describe()} keeps {claim.Revision.Revision}");
        var text = $"{result.Label} has no effectivity, so it goes only to the units outside the ranges of older "
            + $"revisions: {string.Join("; ", kept)}.";
        return Warning(SkipsLaterUnits, text, [result, .. claims.Select(claim => claim.Revision)])
            .Naming(claims.Select(claim => claim.Stamp.ContextId));
    }

    private static IEnumerable<ReleaseWarning> LaggingViews(ReleasePlan plan, ObjectVersion result)
    {
        var revisions = plan.Revisions[result.MasterId];
        bool IsFromItsView(ObjectVersion version) =>
            version.View != result.View
            && revisions.Any(one => one.Id == version.UpstreamId && one.View == result.View);

        bool SharesUnits(ObjectVersion version) =>
            plan.IsEffectiveAfterwards(version) && MayShareUnits(version, plan.RangesAfter(result));

        return
            from view in revisions.Where(IsFromItsView).GroupBy(version => version.View)
            where !view.Any(plan.Arrives) && view.Any(SharesUnits)
            let latest = view.LastOrDefault(plan.IsEffectiveAfterwards)
            where latest is not null && latest.UpstreamId != result.Id
            select Warning(
                ViewLags,
                $"{latest.Label} stays as it is, so that view does not get the changes of {result.Label}.",
                result,
                latest);
    }

    /// <summary>The days must meet, and the units of one end item.</summary>
    private static bool MayShareUnits(ObjectVersion version, IEnumerable<EffectivityStamp> ranges)
    {
        bool Meets(EffectivityStamp stamp) => VarianceRules.RangesThatMiss(version, stamp) is null;

        var byEndItem = ranges.ToLookup(stamp => stamp.ContextId);
        var endItems = byEndItem.Where(stamps => stamps.Key != 0).ToList();
        return byEndItem[0].All(Meets) && (endItems.Count == 0 || endItems.Exists(stamps => stamps.All(Meets)));
    }

    private static ReleaseWarning? LaggingBehindUpstream(ReleasePlan plan, ObjectVersion result)
    {
        var upstream = plan.Revisions[result.MasterId].FirstOrDefault(one => one.Id == result.UpstreamId);
        if (upstream is null || !plan.Descent.Lacks(result, upstream))
        {
            return null;
        }

        var text = $"{result.Label} lacks the latest changes of {upstream.Label}, which it was branched from.";
        return Warning(ViewLags, text, result, upstream);
    }

    private static ReleaseWarning? UndoneRelease(ReleasePlan plan, ObjectVersion result) =>
        result.Lifecycle.Effective && !plan.IsEffectiveAfterwards(result)
            ? Warning(ChangesBuiltUnits, $"{result.Label} stops counting for any unit, built ones included.", result)
            : null;

    private static ReleaseWarning? FallingBack(ReleasePlan plan, ObjectVersion withdrawn)
    {
        var earlier = plan.Revisions[withdrawn.MasterId]
            .LastOrDefault(one => one.IsEarlierThan(withdrawn) && plan.IsReleasedAfterwards(one));
        if (earlier is null)
        {
            return null;
        }

        var text = plan.IsEffectiveAfterwards(withdrawn)
            ? $"{withdrawn.Label} stays in its units, but a BOM asked by the state released goes back to "
            : $"Released BOMs go back from {withdrawn.Label} to ";
        return Warning(FallsBack, $"{text}{earlier.Label}.", withdrawn, earlier);
    }
}
