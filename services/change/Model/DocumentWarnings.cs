using Plm.Change.V1;
using static Plm.Change.Model.WarningMessages;
using static Plm.Common.V1.WarningNames;

namespace Plm.Change.Model;

/// <summary>What a document's release or withdrawal means for the parts that link to it.</summary>
internal static class DocumentWarnings
{
    private const int MostNamed = 5;

    public static IEnumerable<ReleaseWarning> Of(ReleasePlan plan, Reach reach, ObjectVersion document)
    {
        if (plan.Withdraws(document))
        {
            return StillDescribed(plan, reach, document);
        }

        return plan.Arrives(document) && plan.PredecessorOf(document) is not null
            ? [.. DescribingNothing(plan, reach, document), .. Referring(plan, reach, document)]
            : [];
    }

    /// <summary>For each part whose newest released revision stays with an older revision of the drawing.</summary>
    private static IEnumerable<ReleaseWarning> DescribingNothing(ReleasePlan plan, Reach reach, ObjectVersion drawing)
    {
        var described = reach.DescribedBy(drawing.MasterId)
            .Where(one => plan.IsEffectiveAfterwards(one.Owner))
            .ToList();
        var served = described.Where(one => one.DocumentId == drawing.Id).Select(one => one.Owner.MasterId).ToHashSet();
        var consequence = served.Count == 0 ? "reaches no unit" : "does not reach every part that it describes";
        return
            from part in described.Where(one => !served.Contains(one.Owner.MasterId)).GroupBy(one => one.Owner.MasterId)
            let newest = part.MaxBy(one => one.Owner.Id)
            let older = plan.Revisions[drawing.MasterId].First(one => one.Id == newest.DocumentId)
            let text = $"{drawing.Label} {consequence}: {newest.Owner.Label} stays described by {older.Label}. "
                + $"Revise {newest.Owner.Number} with it."
            select Warning(ReachesNoUnit, text, drawing, newest.Owner, older);
    }

    private static IEnumerable<ReleaseWarning> Referring(ReleasePlan plan, Reach reach, ObjectVersion document)
    {
        var parts = reach.ReferringTo(document.MasterId).Where(one => one.Lifecycle.Effective).ToList();
        if (parts.Count > 0 && plan.Releases(document))
        {
            var more = parts.Count > MostNamed ? $" and {parts.Count - MostNamed} more" : "";
            var named = string.Join(", ", parts.Take(MostNamed).Select(one => one.Label)) + more;
            var text = $"{document.Label} holds for every unit of {named}, since a reference names no revision.";
            yield return Warning(ChangesReferences, text, [document, .. parts]);
        }
    }

    private static IEnumerable<ReleaseWarning> StillDescribed(ReleasePlan plan, Reach reach, ObjectVersion drawing) =>
        from link in reach.DescribedBy(drawing.MasterId)
        where link.DocumentId == drawing.Id && plan.IsReleasedAfterwards(link.Owner)
        where !plan.Revisions[link.Owner.MasterId].Any(one => plan.Arrives(one) && plan.RangesAfter(one).Count == 0)
        let text = $"{link.Owner.Label} is released, and is still described by {drawing.Label}."
        select Warning(StillUsed, text, drawing, link.Owner);
}
