namespace Plm.Change.Model;

/// <summary>What a reviewer should know of a release, though it does not refuse it.</summary>
internal static class ReleaseWarnings
{
    /// <summary>For a revision that follows a released one, and says nothing of the units that it is for.</summary>
    public static string? MissingEffectivity(ReleasePlan plan, ObjectVersion result)
    {
        if (result.OneOffOf != 0 || plan.PredecessorOf(result) is not { } earlier)
        {
            return null;
        }

        if (plan.DetailsOf(result).Planned.Count > 0 || result.Effectivities.Count > 0)
        {
            return null;
        }

        var othersHaveRanges = plan.Revisions[result.MasterId]
            .Any(one => one.Lifecycle.Effective && one.Effectivities.Any(stamp => stamp.Keys.Count > 0));
        var consequence = othersHaveRanges
            ? "applies only to units outside the ranges of earlier revisions"
            : $"replaces {earlier.Revision} in every unit, built ones included";
        return $"{result.Label} has no effectivity, so it {consequence}.";
    }

    /// <summary>For a result that stops being released.</summary>
    public static string? FallsBack(ReleasePlan plan, ObjectVersion withdrawn) =>
        plan.Revisions[withdrawn.MasterId].Any(one => one.IsEarlierThan(withdrawn) && plan.IsReleasedAfterwards(one))
            ? $"An earlier revision of {withdrawn.Number} stays released, so released BOMs go back to it."
            : null;
}
