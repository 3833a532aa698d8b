using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Model;

/// <summary>A variance is for certain revisions, so it ends in the units that a release gives another.</summary>
internal static class VarianceWarnings
{
    public static IEnumerable<ReleaseWarning> Of(
        ReleasePlan plan, IEnumerable<EndItemEffect> effects, IEnumerable<GovernedLink> links, DateOnly today) =>
        from link in links
        where link.Link.Kind == ChangeLinkKind.Affected && IsInForce(link, today)
        from covered in plan.Revisions[link.Link.MasterId]
        where covered.Id == link.Link.VersionId
        from effect in effects
        where effect.Differences.Any(difference => Replaces(difference, covered))
        where MayHoldIn(effect, VarianceRules.UnitsOf(link.Lead, link.Link.Details))
        let text = $"{link.Lead.Number} is for {covered.Label}, so it no longer holds in {effect.InWords()}."
        select WarningMessages.Warning(WarningNames.EndsVariance, text, covered, link.Lead).Naming(effect.EndItemId);

    private static bool IsInForce(GovernedLink link, DateOnly today)
    {
        var expiry = link.Link.Details.ExpiryDate;
        return link.Lead.Kind() == ItemKind.Variance
            && link.Lead.State == ItemStates.Approved
            && (expiry.Length == 0 || DateOnly.ParseExact(expiry, "O", null) >= today);
    }

    private static bool Replaces(Difference difference, ObjectVersion version) =>
        difference.Kind == DifferenceKind.Revised
        && difference.Number == version.Number
        && difference.Before == version.IterationLabel;

    private static bool MayHoldIn(EndItemEffect effect, List<EffectivityStamp> covered)
    {
        bool Misses(EffectivityStamp? changed) => changed is not null && covered.Exists(own =>
            own.Kind == changed.Kind
            && (own.ContextId == 0 || own.ContextId == effect.EndItemId)
            && !own.Keys.Any(range => changed.Includes(range.Start))
            && !changed.Keys.Any(range => own.Includes(range.Start)));

        var endItems = covered.Select(stamp => stamp.ContextId).Where(id => id != 0).ToList();
        var isForItsEndItem = endItems.Count == 0 || endItems.Contains(effect.EndItemId);
        return isForItsEndItem && !Misses(effect.Units) && !Misses(effect.Dates);
    }
}
