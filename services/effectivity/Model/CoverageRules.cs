using Plm.Effectivity.V1;

namespace Plm.Effectivity.Model;

internal static class CoverageRules
{
    /// <summary>
    /// The gaps and overlaps among one scope's stamps on some revisions, which are in order. The units before the first
    /// range are no gap.
    /// </summary>
    public static Coverage Of(RangeFormat format, EffectivityStamp scope, List<ObjectVersion> revisions)
    {
        var stamps = revisions.SelectMany(revision => revision.Effectivities)
            .Where(stamp => stamp.SharesScopeWith(scope) && stamp.KeySpace == format.KeySpace);
        var covered = new RangeSet(format, []);
        var overlaps = new RangeSet(format, []);
        foreach (var stamp in stamps)
        {
            var ranges = RangeSet.Of(format, stamp);
            overlaps = overlaps.Union(covered.Intersect(ranges));
            covered = covered.Union(ranges);
        }

        var fromTheFirstOn = new RangeSet(format, covered.Intervals.Take(1).Select(first => first with { End = null }));
        var fallback = revisions.FindLast(one => one.OneOffOf == 0 && !one.Effectivities.Any(scope.SharesScopeWith));
        return new()
        {
            Gaps = fromTheFirstOn.Except(covered).ToStamp(scope),
            Overlaps = $"{overlaps}",
            Fallback = fallback?.Revision ?? "",
        };
    }
}
