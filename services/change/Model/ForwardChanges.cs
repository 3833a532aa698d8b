using Plm.Change.V1;
using Plm.Versioning.V1;
using static Plm.Change.Model.WarningMessages;
using static Plm.Common.V1.WarningNames;

namespace Plm.Change.Model;

/// <summary>Finds the results that carry an earlier change to units that it was not approved for.</summary>
internal static class ForwardChanges
{
    public static IEnumerable<ReleaseWarning> Warnings(
        ReleasePlan plan, ComparedEffect compared, List<ObjectVersion> entering)
    {
        var replacedIds = compared.RealDifferences
            .Where(difference => difference.Kind == DifferenceKind.Revised)
            .SelectMany(difference => difference.VersionIds)
            .ToHashSet();
        return
            from result in entering
            let released = plan.Revisions[result.MasterId].Where(one => one.Lifecycle.Effective).ToList()
            from skipped in released
            where skipped.Id != result.Id && skipped.Effectivities.Count > 0 && Carries(plan, result, skipped)
            where released.Exists(one => replacedIds.Contains(one.Id) && Predates(plan, one, skipped))
            where skipped.View == result.View || StartsOutside(plan, compared.Effect, skipped)
            let text = $"{result.Label} builds on {skipped.Label}, so it brings that change forward to "
                + $"{compared.Effect.InWords()}."
            select Warning(BringsChangeForward, text, result, skipped).Naming(compared.Effect.EndItemId);
    }

    private static bool Carries(ReleasePlan plan, ObjectVersion result, ObjectVersion change) =>
        OriginIn(plan, result, change.View) is { } origin
        && (origin.Id == change.Id || change.IsEarlierThan(origin) || plan.Descent.BuildsOn(result, change));

    private static bool Predates(ReleasePlan plan, ObjectVersion version, ObjectVersion change) =>
        OriginIn(plan, version, change.View)?.WasReleasedBefore(change) == true;

    /// <summary>The version itself, or the one in a view above that it goes back to.</summary>
    private static ObjectVersion? OriginIn(ReleasePlan plan, ObjectVersion version, string view)
    {
        var origin = version;
        while (origin is not null && origin.View != view)
        {
            origin = plan.Revisions[version.MasterId].FirstOrDefault(one => one.Id == origin.UpstreamId);
        }

        return origin;
    }

    /// <summary>
    /// A view that catches up, in units that have the change in the view above, brings nothing forward. Those are the
    /// units of the change and of the revisions that followed it.
    /// </summary>
    private static bool StartsOutside(ReleasePlan plan, EndItemEffect effect, ObjectVersion change)
    {
        var approved = plan.Revisions[change.MasterId]
            .Where(one => plan.IsEffectiveAfterwards(one) && (one.Id == change.Id || change.IsEarlierThan(one)))
            .SelectMany(plan.RangesAfter)
            .ToList();

        bool IsOutside(EffectivityStamp scope)
        {
            var changed = scope.Kind == EffectivityKind.Date ? effect.Dates ?? effect.Units : effect.Units;
            var inScope = approved.FindAll(scope.SharesScopeWith);
            return changed?.Kind != scope.Kind
                || changed.Keys.Any(range => !inScope.Exists(stamp => stamp.Includes(range.Start)));
        }

        return change.Effectivities.Any(
            scope => (scope.ContextId == 0 || scope.ContextId == effect.EndItemId) && IsOutside(scope));
    }
}
