using Plm.Effectivity.V1;

namespace Plm.Effectivity.Model;

/// <summary>Carries an assembly's new range down to its parts.</summary>
internal static class Propagation
{
    /// <summary>
    /// Adds to what each part has, since other assemblies may rest on its ranges. A part with no range applies wherever
    /// no earlier revision does, and a range would narrow that, so it only closes off its earlier revisions. If
    /// it is not released yet, it is planned for the range instead, unless it will be the part's first release.
    /// </summary>
    public static List<Assignment> Plan(
        List<ObjectVersion> tops,
        List<ObjectVersion> parts,
        ILookup<long, ObjectVersion> revisions,
        EffectivityStamp stamp,
        RangeFormat format)
    {
        if (tops.Exists(top => top.Lifecycle.Effective) && parts.Find(part => !part.Lifecycle.Effective) is { } draft)
        {
            throw Refuse.Cannot(
                ErrorReason.WrongState, "propagate to", draft,
                "it is not released, so those units would have no revision");
        }

        return parts.ConvertAll(part =>
        {
            var own = part.Effectivities.FirstOrDefault(stamp.SharesScopeWith);
            var ranges = RangeSet.Of(format, own ?? stamp).Union(RangeSet.Of(format, stamp));
            var awaitsRelease = !part.Lifecycle.Effective
                && revisions[part.MasterId].Any(other => other.WasReleasedBefore(part));
            return new Assignment
            {
                VersionId = part.Id,
                Stamp = ranges.ToStamp(stamp),
                CloseOffOnly = own is null && !awaitsRelease,
            };
        });
    }
}
