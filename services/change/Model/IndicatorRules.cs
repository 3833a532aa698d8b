using Plm.Change.V1;

namespace Plm.Change.Model;

/// <summary>Which indicators a version has, from the links to its object's revisions.</summary>
internal static class IndicatorRules
{
    public const string Pending = "pending";
    public const string Resulting = "resulting";
    public const string Hanging = "hanging";
    public const string Variance = "variance";

    public static IReadOnlyList<string> All => VersionRules.IndicatorNames;

    public static bool Holds(
        string indicator, IndicatorRule rule, ObjectVersion version, IEnumerable<GovernedLink> links,
        IEnumerable<ObjectVersion> revisions)
    {
        var counted = links.Where(one => CountsIn(rule, one.Lead.State));

        bool IsNamedAs(ChangeLinkKind kind, params ItemKind[] by) => counted.Any(one =>
            one.Link.Kind == kind && one.Link.VersionId == version.Id && by.Contains(one.Lead.Kind()));

        // A hanging change, and the change that works it in, both carry on to later revisions and to one-offs.
        bool CarriesOn(ItemLink link) => revisions.Any(linked =>
            linked.Id == link.VersionId
            && (linked.Id == version.Id || linked.Id == version.OneOffOf || linked.IsEarlierThan(version)));

        bool IsWorkedIn(GovernedLink hanging) =>
            links.Any(one => one.Link.Details.IncorporatesId == hanging.Lead.Id && IsDone(one) && CarriesOn(one.Link));

        bool StillHangs(GovernedLink one) =>
            one.Link.Kind == ChangeLinkKind.Hanging && CarriesOn(one.Link) && !IsWorkedIn(one);

        return indicator switch
        {
            Pending => IsNamedAs(ChangeLinkKind.Affected, ItemKind.Request, ItemKind.Notice)
                || IsNamedAs(ChangeLinkKind.Correcting, ItemKind.Notice),
            Resulting => IsNamedAs(ChangeLinkKind.Resulting, ItemKind.Notice),
            Variance => VariancesOn(version, rule, links).Any(),
            Hanging => counted.Any(StillHangs),
            _ => throw new ArgumentOutOfRangeException(nameof(indicator), indicator, "There is no such indicator."),
        };
    }

    /// <summary>The links for which a version has the indicator variance.</summary>
    public static IEnumerable<GovernedLink> VariancesOn(
        ObjectVersion version, IndicatorRule rule, IEnumerable<GovernedLink> links) =>
        links.Where(one => one.Link.Kind == ChangeLinkKind.Affected && one.Link.VersionId == version.Id)
            .Where(one => one.Lead.Kind() == ItemKind.Variance && CountsIn(rule, one.Lead.State));

    private static bool CountsIn(IndicatorRule rule, string state) =>
        rule.States is null ? state is not (ItemStates.Resolved or ItemStates.Canceled) : rule.States.Contains(state);

    private static bool IsDone(GovernedLink link) => !link.IsOpen && link.Lead.State != ItemStates.Canceled;
}
