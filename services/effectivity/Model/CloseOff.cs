using Plm.Effectivity.V1;

namespace Plm.Effectivity.Model;

/// <summary>Gives versions their ranges, and takes those ranges from the versions' earlier revisions.</summary>
internal static class CloseOff
{
    /// <summary>
    /// There is a change for every revision, so that the commit fails if any has moved on. Each has only the stamps
    /// that differ from those that the revision has.
    /// </summary>
    public static List<StampChange> Plan(
        IEnumerable<Assignment> assignments,
        IReadOnlyCollection<ObjectVersion> revisions,
        Func<EffectivityStamp, RangeFormat> formatOf)
    {
        var byId = revisions.ToDictionary(version => version.Id);
        var byMaster = revisions.ToLookup(version => version.MasterId);
        var stamps = revisions.ToDictionary(version => version.Id, version => version.Effectivities.ToList());

        // The earliest goes first, so that a later revision also closes off what an earlier one has just been given.
        foreach (var assignment in assignments.OrderBy(assignment => byId[assignment.VersionId].RevisionOrder))
        {
            var version = byId[assignment.VersionId];
            var given = assignment.Stamp;
            var format = formatOf(given);
            stamps[version.Id].RemoveAll(given.SharesScopeWith);
            if (!assignment.CloseOffOnly)
            {
                stamps[version.Id].Add(given);
            }

            foreach (var earlier in byMaster[version.MasterId].Where(other => other.IsEarlierThan(version)))
            {
                stamps[earlier.Id] = stamps[earlier.Id].ConvertAll(stamp => Without(stamp, given, format));
            }
        }

        return [.. revisions.Select(version => ChangeOf(version, stamps[version.Id]))];
    }

    private static EffectivityStamp Without(EffectivityStamp stamp, EffectivityStamp taken, RangeFormat format) =>
        stamp.SharesScopeWith(taken)
            ? RangeSet.Of(format, stamp).Except(RangeSet.Of(format, taken)).ToStamp(stamp)
            : stamp;

    private static StampChange ChangeOf(ObjectVersion version, List<EffectivityStamp> stamps) => new()
    {
        VersionId = version.Id,
        Etag = version.Etag,
        Effectivities = { stamps.Where(stamp => !AlreadyHas(version, stamp)) },
    };

    private static bool AlreadyHas(ObjectVersion version, EffectivityStamp stamp) => version.Effectivities.Any(
        old => old.SharesScopeWith(stamp) && old.KeySpace == stamp.KeySpace && old.Keys.Equals(stamp.Keys));
}
