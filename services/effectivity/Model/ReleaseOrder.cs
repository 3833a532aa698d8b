namespace Plm.Effectivity.Model;

internal static class ReleaseOrder
{
    /// <summary>
    /// The revisions of one view that are released or about to be, the earliest release first. A revision of the main
    /// series that is released a second time goes back to its place in the series.
    /// </summary>
    public static List<ObjectVersion> Of(IReadOnlyCollection<ObjectVersion> revisions)
    {
        var ordered = revisions.Where(HasPlaceInSeries).OrderBy(one => one.RevisionOrder).ToList();
        var others = revisions.Where(one => !HasPlaceInSeries(one)).OrderBy(one => one.Id).ToList();
        foreach (var oneOff in others.Where(one => one.Lifecycle.Effective))
        {
            ordered.Insert(ordered.FindLastIndex(one => one.WasReleasedBefore(oneOff)) + 1, oneOff);
        }

        return [.. ordered, .. others.Where(one => !one.Lifecycle.Effective)];
    }

    private static bool HasPlaceInSeries(ObjectVersion version) =>
        version.RevisionOrder > 0 && (version.Lifecycle.Effective || version.Lifecycle.Sealed);
}
