using Plm.Effectivity.Formats;
using Plm.Effectivity.Ranges;
using Plm.Effectivity.V1;

namespace Plm.Effectivity.Assigning;

internal static class CloseOff
{
    /// <summary>
    /// Gives versions their ranges, and takes those from their earlier revisions. There is a change for every revision,
    /// so that the commit fails if any has moved on.
    /// </summary>
    public static List<StampChange> Plan(
        IEnumerable<Assignment> assignments,
        IReadOnlyCollection<ObjectVersion> revisions,
        Func<EffectivityStamp, RangeFormat> formatOf)
    {
        var byId = revisions.ToDictionary(version => version.Id);
        var byMaster = revisions.ToLookup(version => version.MasterId);
        var stamps = revisions.ToDictionary(version => version.Id, version => version.Effectivities.ToList());
        foreach (var assignment in assignments.OrderBy(assignment => byId[assignment.VersionId].RevisionOrder))
        {
            var (version, given) = (byId[assignment.VersionId], assignment.Stamp);
            var format = formatOf(given);
            stamps[version.Id].RemoveAll(given.SharesScopeWith);
            stamps[version.Id].AddRange(assignment.CloseOffOnly ? [] : [given]);
            foreach (var earlier in byMaster[version.MasterId].Where(
                other => other.IsEarlierThan(version)))
            {
                stamps[earlier.Id] = stamps[earlier.Id].ConvertAll(stamp => stamp.SharesScopeWith(given)
                    ? RangeSet.Of(format, stamp).Except(RangeSet.Of(format, given)).ToStamp(stamp)
                    : stamp);
            }
        }

        return
        [
            .. revisions.Select(version => new StampChange
            {
                VersionId = version.Id,
                Etag = version.Etag,
                Effectivities =
                {
                    stamps[version.Id].Where(stamp =>
                        !version.Effectivities.Any(old => old.SharesScopeWith(stamp)
                            && (old.Keys, old.KeySpace).Equals((stamp.Keys, stamp.KeySpace)))),
                },
            }),
        ];
    }
}
