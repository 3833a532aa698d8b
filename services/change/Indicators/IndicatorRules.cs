using Plm.Change.Configuration;
using Plm.Change.Items;
using Plm.Change.Links;
using Plm.Change.V1;

namespace Plm.Change.Indicators;

/// <summary>Which indicators a version has, from the links to its object's revisions.</summary>
internal static class IndicatorRules
{
    public static IReadOnlyList<string> All => VersionRules.IndicatorNames;

    public static bool Holds(
        string indicator, IndicatorRule rule, ObjectVersion version, IEnumerable<Entry> entries,
        IEnumerable<ObjectVersion> revisions)
    {
        var counted = entries.Where(entry =>
            rule.States?.Contains(entry.Lead.State) ?? entry.Lead.State is not ("resolved" or ItemKinds.Canceled));
        bool Named(ChangeLinkKind kind, params ItemKind[] by) =>
            counted.Any(entry =>
                entry.Link.Kind == kind && entry.Link.VersionId == version.Id && by.Contains(entry.Lead.Kind()));
        bool InheritsFrom(ItemLink link) =>
            revisions.Any(one =>
                one.Id == link.VersionId
                    && (one.Id == version.Id || one.Id == version.OneOffOf || one.IsEarlierThan(version)));
        bool IsWorkedIn(Entry hanging) =>
            entries.Any(entry =>
                entry.Link.Details.IncorporatesId == hanging.Lead.Id && !entry.IsOpen
                    && entry.Lead.State != ItemKinds.Canceled && InheritsFrom(entry.Link));

        return indicator switch
        {
            "pending" => Named(ChangeLinkKind.Affected, ItemKind.Request, ItemKind.Notice),
            "resulting" => Named(ChangeLinkKind.Resulting, ItemKind.Notice),
            "variance" => Named(ChangeLinkKind.Affected, ItemKind.Variance),
            _ =>
                counted.Any(entry =>
                    entry.Link.Kind == ChangeLinkKind.Hanging && InheritsFrom(entry.Link) && !IsWorkedIn(entry)),
        };
    }
}
