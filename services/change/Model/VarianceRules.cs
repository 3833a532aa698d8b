using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Model;

/// <summary>An object that a variance names in what it says of another.</summary>
internal sealed record VarianceUse(ObjectVersion Variance, long MasterId, string Role);

/// <summary>Where and until when a deviation or waiver holds.</summary>
internal static class VarianceRules
{
    /// <summary>A link's own ranges, and the variance's for each other kind and end item.</summary>
    public static List<EffectivityStamp> UnitsOf(ObjectVersion variance, LinkDetails link) =>
        [.. link.Planned, .. variance.Effectivities.Where(stamp => !link.Planned.Any(stamp.SharesScopeWith))];

    public static bool HasEnded(ObjectVersion variance) => variance.State is ItemStates.Resolved or ItemStates.Canceled;

    public static IEnumerable<VarianceUse> UsesOf(GovernedLink link) =>
        from id in link.Link.NamedIds()
        where link.Lead.Kind() == ItemKind.Variance
        select new VarianceUse(link.Lead, id, id == link.Link.Details.StandInId ? "stand-in" : "end item");

    /// <summary>
    /// The released revisions, of one object in one view, that any unit may have. Any revision of a document may still
    /// describe a part.
    /// </summary>
    public static List<ObjectVersion> RevisionsInAnyUnit(IEnumerable<ObjectVersion> revisions)
    {
        var released = revisions.Where(one => one.Lifecycle.Effective).ToList();
        var latestUnranged = released.FindAll(one => one.Effectivities.Count == 0).MaxBy(one => one.RevisionOrder);
        return released.FindAll(
            one => !one.IsPart() || one == latestUnranged || one.Effectivities.Any(stamp => stamp.Keys.Count > 0));
    }

    /// <summary>It names nothing, since numbers change and not every reader may see them.</summary>
    public static VarianceMark MarkOf(GovernedLink link) => new()
    {
        VarianceId = link.Lead.Id,
        Units = { UnitsOf(link.Lead, link.Link.Details).Select(stamp => new EffectivityStamp(stamp) { Context = "" }) },
        ExpiryDate = link.Link.Details.ExpiryDate,
        StandInId = link.Link.Details.StandInId,
    };

    /// <summary>
    /// The released revisions, of one object in one view, that some of the units may have. What has no range of their
    /// kind and end item serves the units that no range claims.
    /// </summary>
    public static List<ObjectVersion> RevisionsIn(EffectivityStamp units, IEnumerable<ObjectVersion> revisions)
    {
        var released = revisions.Where(one => one.Lifecycle.Effective).ToList();
        var claimed = released.SelectMany(one => one.Effectivities).Where(units.SharesScopeWith)
            .SelectMany(stamp => stamp.Keys)
            .ToList();
        var areAllClaimed = units.Keys.All(range => claimed.Exists(claim => Contains(claim, range)));
        var latestUnranged = released.FindAll(one => one.Effectivities.Count == 0).MaxBy(one => one.RevisionOrder);

        bool MayServe(ObjectVersion revision)
        {
            if (revision.Effectivities.Any(units.SharesScopeWith))
            {
                return RangesThatMiss(revision, units) is null;
            }

            return !areAllClaimed && (revision.Effectivities.Count > 0 || revision == latestUnranged);
        }

        return released.FindAll(MayServe);
    }

    /// <summary>A revision's ranges of the units' kind and end item, if they have none of those units.</summary>
    public static EffectivityStamp? RangesThatMiss(ObjectVersion revision, EffectivityStamp units) =>
        revision.Effectivities.FirstOrDefault(own =>
            own.SharesScopeWith(units)
            && !own.Keys.Any(range => units.Includes(range.Start))
            && !units.Keys.Any(range => own.Includes(range.Start)));

    /// <summary>About what a variance affects. The details must have all of its units.</summary>
    public static IEnumerable<string> Warnings(ObjectVersion variance, IEnumerable<ChangeLink> affected, DateOnly today)
    {
        foreach (var link in affected)
        {
            var expiry = link.Details.ExpiryDate;
            if (expiry.Length == 0 && link.Details.Planned.Count == 0)
            {
                yield return $"{variance.Number} covers {link.Object.Label} in every unit, for good: "
                    + "it names no units and no expiry.";
            }
            else if (expiry.Length > 0 && DateOnly.ParseExact(expiry, "O", null) < today)
            {
                yield return $"{variance.Number} expired for {link.Object.Label} after {expiry}.";
            }
        }
    }

    /// <summary>The revisions of parts that some of a variance's units have, and that it does not affect.</summary>
    /// <param name="affected">Its links, with all their units.</param>
    /// <param name="revisions">Those of the affected objects, by master id.</param>
    public static IEnumerable<ObjectVersion> LeftOut(IList<ChangeLink> affected, ILookup<long, ObjectVersion> revisions)
    {
        IEnumerable<ObjectVersion> InUnitsOf(ChangeLink link)
        {
            var inView = revisions[link.Object.MasterId].Where(one => one.View == link.Object.View).ToList();
            var units = link.Details.Planned.Where(stamp => stamp.Kind != EffectivityKind.Date).ToList();
            return units.Count > 0 ? units.SelectMany(stamp => RevisionsIn(stamp, inView)) : InDays(link, inView);
        }

        static List<ObjectVersion> InDays(ChangeLink link, List<ObjectVersion> inView) =>
            link.Details.Planned is [var days] ? RevisionsIn(days, inView) : RevisionsInAnyUnit(inView);

        return affected.Where(link => link.Object.IsPart())
            .SelectMany(InUnitsOf)
            .ExceptBy(affected.Select(link => link.Object.Id), one => one.Id);
    }

    private static bool Contains(KeyRange outer, KeyRange inner)
    {
        var endsLater = outer.End.Length == 0
            || (inner.End.Length > 0 && string.CompareOrdinal(inner.End, outer.End) <= 0);
        return string.CompareOrdinal(outer.Start, inner.Start) <= 0 && endsLater;
    }
}
