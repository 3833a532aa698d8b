namespace Plm.Platform.Versions;

/// <summary>The rules about versions and their stamps on which several services must agree.</summary>
public static class VersionRules
{
    public static IReadOnlyList<string> IndicatorNames { get; } = ["pending", "resulting", "hanging", "variance"];

    public static bool IsPart(this ObjectVersion version) => version.TypePath.Contains("part");

    public static bool IsChangeItem(this ObjectVersion version) => version.TypePath.Contains("change-item");

    /// <summary>Whether it is in the main series of the other's view, and comes before the other there.</summary>
    /// <remarks>A draft beside the series comes after all that can no longer be edited.</remarks>
    public static bool IsEarlierThan(this ObjectVersion version, ObjectVersion other) =>
        version.RevisionOrder > 0
        && version.View == other.View
        && (other.IsBesideSeries() ? version.Lifecycle.NeedsRevising() : version.RevisionOrder < other.RevisionOrder);

    /// <summary>Whether it is a draft that has no place in the main series, so that it is never the latest.</summary>
    public static bool IsBesideSeries(this ObjectVersion version) => version is { RevisionOrder: < 0, OneOffOf: 0 };

    public static bool IsOpenDraft(this ObjectVersion version) =>
        version is { ChangeId: not 0, SetAside: false } && !version.Lifecycle.NeedsRevising();

    /// <summary>
    /// Whether it counts for units, in the other's view, and was released before the other was or will be. The main
    /// series goes by its order. Where a one-off has no release time, the one that was made first counts as earlier.
    /// </summary>
    public static bool WasReleasedBefore(this ObjectVersion version, ObjectVersion other)
    {
        if (!version.Lifecycle.Effective || version.Id == other.Id || version.View != other.View)
        {
            return false;
        }

        if (version.RevisionOrder > 0 && other.RevisionOrder > 0)
        {
            return version.RevisionOrder < other.RevisionOrder;
        }

        return !other.Lifecycle.Effective || ReleaseRank(version).CompareTo(ReleaseRank(other)) < 0;

        static (DateTime, long) ReleaseRank(ObjectVersion one) =>
            (one.Lifecycle.ReleaseTime?.ToDateTime() ?? DateTime.MinValue, one.Id);
    }

    /// <summary>Whether the version's content can change only in a new revision.</summary>
    public static bool NeedsRevising(this LifecycleStamp stamp) => stamp.Frozen || stamp.Sealed;

    /// <summary>Whether both count the same kind of unit of the same end item.</summary>
    public static bool SharesScopeWith(this EffectivityStamp stamp, EffectivityStamp other) =>
        stamp.Kind == other.Kind && stamp.ContextId == other.ContextId;

    /// <summary>Whether one of the ranges has the key. Both ends of a range are inclusive.</summary>
    public static bool Includes(this EffectivityStamp stamp, string key)
    {
        foreach (var range in stamp.Keys)
        {
            var hasBegun = string.CompareOrdinal(range.Start, key) <= 0;
            var hasEnded = range.End.Length > 0 && string.CompareOrdinal(key, range.End) > 0;
            if (hasBegun && !hasEnded)
            {
                return true;
            }
        }

        return false;
    }
}
