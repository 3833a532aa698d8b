using Plm.Versioning.V1;

namespace Plm.Effectivity.Model;

/// <summary>Release 0.1.0 kept only what close-offs left of a range. Its history tells what was approved.</summary>
internal static class OldApprovals
{
    public static bool AreMissing(ObjectVersion version) => version.Effectivities.Any(stamp => stamp.Approved is null);

    /// <summary>Where a stamp does not say what was approved, that is what was last set.</summary>
    public static ObjectVersion Complete(ObjectVersion version, IEnumerable<EffectivityPeriod> history)
    {
        if (!AreMissing(version))
        {
            return version;
        }

        var completed = version.Clone();
        foreach (var stamp in completed.Effectivities.Where(one => one.Approved is null))
        {
            var lastSet = history.Select(period => period.Stamp)
                .LastOrDefault(old => old.SharesScopeWith(stamp) && old.Cause == RangeCause.Set);
            var approved = lastSet?.KeySpace == stamp.KeySpace ? lastSet : stamp;
            stamp.Approved = new() { Ranges = approved.Ranges, Keys = { approved.Keys } };
        }

        return completed;
    }
}
