using Plm.Change.V1;
using static Plm.Change.Model.WarningMessages;
using static Plm.Common.V1.WarningNames;

namespace Plm.Change.Model;

/// <summary>Where new ranges do less than their author may think.</summary>
internal static class CorrectionWarnings
{
    public static IEnumerable<ReleaseWarning> Of(ReleasePlan plan) => [.. KeptByLater(plan), .. LaggingViews(plan)];

    private static IEnumerable<ReleaseWarning> KeptByLater(ReleasePlan plan) =>
        from withheld in plan.Withheld
        join result in plan.Results on withheld.VersionId equals result.Id
        from units in withheld.Effectivities
        let text = $"{result.Label} does not get {units.Describe()}: a revision that was released later keeps those "
            + "units, until its own range is corrected."
        select Warning(KeptByLaterRevision, text, result).Naming(units.ContextId);

    /// <summary>A released view version no longer follows the ranges of the revision that it was made from.</summary>
    private static IEnumerable<ReleaseWarning> LaggingViews(ReleasePlan plan) =>
        from change in plan.RangeChanges
        join result in plan.Results.Where(one => one.Lifecycle.Effective) on change.VersionId equals result.Id
        from corrected in change.Effectivities
        where corrected.Cause is RangeCause.Set or RangeCause.Cleared
        from branch in plan.Revisions[result.MasterId]
        where branch.UpstreamId == result.Id && plan.IsEffectiveAfterwards(branch)
        from kept in plan.RangesAfter(branch)
        where kept.SharesScopeWith(corrected) && !kept.Keys.Equals(corrected.Keys)
        let text = $"{branch.Label} was made from {result.Label}, and keeps {kept.Describe()}. Correct it too."
        select Warning(ViewLags, text, result, branch).Naming(kept.ContextId);
}
