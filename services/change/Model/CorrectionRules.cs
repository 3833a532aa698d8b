using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Model;

/// <summary>The rules of giving a released revision new ranges.</summary>
internal static class CorrectionRules
{
    /// <summary>The version's stamp of a kind and context, or a cleared one if it has none.</summary>
    public static EffectivityStamp StampOf(ObjectVersion version, EffectivityStamp scope) =>
        version.Effectivities.FirstOrDefault(scope.SharesScopeWith) ?? Cleared(scope);

    /// <summary>The stamp that stands for having none of a kind and context.</summary>
    public static EffectivityStamp Cleared(EffectivityStamp scope) =>
        new() { Kind = scope.Kind, ContextId = scope.ContextId, Context = scope.Context, Cause = RangeCause.Cleared };

    /// <summary>Why a notice's corrections of the version cannot be released, if they cannot.</summary>
    public static string? Obstacle(ObjectVersion version, IEnumerable<ItemLink> links)
    {
        if (!version.Lifecycle.Effective)
        {
            return "is no longer released, so take its correction off";
        }

        var plans = links.SelectMany(link => link.Details.Planned).GroupBy(stamp => (stamp.Kind, stamp.ContextId));
        if (plans.Any(inScope => inScope.DistinctBy(stamp => stamp.Keys).Count() > 1))
        {
            return "is corrected in two different ways";
        }

        return links.SelectMany(link => link.Details.Replaced).All(seen => IsStill(seen, StampOf(version, seen)))
            ? null
            : "has had its ranges changed since this correction was made, so look at them and correct it again";
    }

    /// <summary>
    /// Where someone has given a version other ranges than a released notice did, the last such period of each kind and
    /// context. A close-off is no correction.
    /// </summary>
    public static IEnumerable<EffectivityPeriod> Since(
        ItemLink link, long noticeMasterId, IEnumerable<EffectivityPeriod> history)
    {
        var releasedIt = link is { Kind: ChangeLinkKind.Resulting, Details.TargetState: "" };
        var decisions = history.Where(period => period.Stamp.Cause is RangeCause.Set or RangeCause.Cleared);
        foreach (var inScope in decisions.GroupBy(period => (period.Stamp.Kind, period.Stamp.ContextId)))
        {
            var last = inScope.Last();
            var planned = link.Details.Planned.FirstOrDefault(last.Stamp.SharesScopeWith);
            var isAsPlanned = planned is null ? !releasedIt : HasOrWasApproved(last.Stamp, planned.Keys);
            if (last.ChangeId != noticeMasterId && !isAsPlanned)
            {
                yield return last;
            }
        }
    }

    /// <summary>A close-off changes a revision's ranges, and leaves those that were approved.</summary>
    private static bool IsStill(EffectivityStamp seen, EffectivityStamp now)
    {
        if (seen.Cause == RangeCause.Cleared || now.Cause == RangeCause.Cleared)
        {
            return seen.Cause == now.Cause;
        }

        return (seen.Approved?.Keys ?? seen.Keys).Equals(now.Approved?.Keys ?? now.Keys);
    }

    private static bool HasOrWasApproved(EffectivityStamp stamp, IEnumerable<KeyRange> keys) =>
        stamp.Keys.SequenceEqual(keys) || stamp.Approved?.Keys.SequenceEqual(keys) == true;
}
