using Plm.Versioning.V1;

namespace Plm.Change.Model;

/// <summary>
/// The ranges that a version has at its release. For each kind and context they are those that its notice plans, or
/// else its own, or else for a view version those of the revision that it was made from.
/// </summary>
/// <param name="plan">The release.</param>
/// <param name="openLinks">The links of open notices to unreleased revisions of the view versions' parts.</param>
/// <param name="histories">The range histories of those revisions.</param>
internal sealed class ComingRanges(
    ReleasePlan plan, IEnumerable<ItemLink> openLinks, ListRangeHistoriesResponse histories)
{
    private readonly ILookup<long, ItemLink> _openLinks = openLinks.ToLookup(link => link.VersionId);
    private readonly ILookup<long, EffectivityPeriod> _periods = histories.Periods.ToLookup(one => one.VersionId);
    private readonly HashSet<long> _declining = [.. histories.DecliningIds];

    /// <summary>A stamp that was inherited at the branch, and that upstream no longer has, comes as cleared.</summary>
    public IEnumerable<EffectivityStamp> Of(ObjectVersion version)
    {
        var planned = plan.PlannedFor(version).Concat(_openLinks[version.Id].SelectMany(link => link.Details.Planned));
        if (FollowedBy(version) is not { } upstream)
        {
            return planned.Concat(version.Effectivities).DistinctBy(ScopeOf);
        }

        var own = version.Effectivities.Where(stamp => stamp.Cause != RangeCause.Inherited);
        var declined = _periods[version.Id].Select(period => period.Stamp)
            .Where(stamp => stamp.Cause == RangeCause.Cleared);
        var inherited = Of(upstream).Where(stamp => stamp.Cause != RangeCause.Cleared)
            .ExceptBy(declined.Select(ScopeOf), ScopeOf)
            .Select(stamp => new EffectivityStamp(stamp) { Cause = RangeCause.Inherited });
        var outdated = version.Effectivities.Select(CorrectionRules.Cleared);
        return planned.Concat(own).Concat(inherited).Concat(outdated).DistinctBy(ScopeOf);
    }

    private static (EffectivityKind, long) ScopeOf(EffectivityStamp stamp) => (stamp.Kind, stamp.ContextId);

    /// <summary>
    /// The upstream revision whose change the version is the first to bring into its view, if it is, and was not told
    /// to leave its ranges.
    /// </summary>
    private ObjectVersion? FollowedBy(ObjectVersion version)
    {
        if (version.UpstreamId == 0 || version.OneOffOf != 0 || _declining.Contains(version.Id))
        {
            return null;
        }

        var revisions = plan.Revisions[version.MasterId];
        var isInViewAlready = revisions.Any(one =>
            one.View == version.View && one.UpstreamId == version.UpstreamId && one.Lifecycle.Sealed);
        return isInViewAlready ? null : revisions.FirstOrDefault(one => one.Id == version.UpstreamId);
    }
}
