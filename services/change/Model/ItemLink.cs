using Plm.Change.V1;

namespace Plm.Change.Model;

/// <summary>From a change item to a version, or to another change item.</summary>
internal sealed record ItemLink(long ItemId, ChangeLinkKind Kind, long VersionId, long MasterId, LinkDetails Details)
{
    public long Id { get; init; }

    public DateTimeOffset? ModifyTime { get; init; }

    /// <summary>Of duplicates, the one that counts: the one that plans effectivity, or else the newest.</summary>
    public static ItemLink Preferred(IEnumerable<ItemLink> duplicates) =>
        duplicates.MaxBy(link => (link.Details.Planned.Count > 0, link.ModifyTime, link.Id))!;

    /// <summary>One of some duplicates may plan effectivity that the others lack, and that is no difference.</summary>
    public static bool PlanDifferentRanges(IEnumerable<ItemLink> duplicates) =>
        duplicates.Select(link => link.Details.Planned).Where(planned => planned.Count > 0).Distinct().Count() > 1;

    public static bool AreIdentical(List<ItemLink> duplicates) =>
        duplicates.Select(link => link.DetailsWithoutRanges()).Distinct().Count() == 1
        && !PlanDifferentRanges(duplicates);

    /// <summary>The master ids of its stand-in, and of the end items of its ranges.</summary>
    public IEnumerable<long> NamedIds() =>
        Details.Planned.Select(stamp => stamp.ContextId).Append(Details.StandInId).Except([0]);

    /// <summary>Its details, overlaid with those that are given. A range replaces the one of its scope.</summary>
    public LinkDetails DetailsWith(LinkDetails given)
    {
        var merged = DetailsWithoutRanges();
        merged.Planned.Add(Details.Planned.Where(stamp => !given.Planned.Any(stamp.SharesScopeWith)));
        merged.Replaced.Clear();
        merged.Replaced.Add(Details.Replaced.Where(stamp => !given.Replaced.Any(stamp.SharesScopeWith)));
        merged.MergeFrom(given);
        return merged;
    }

    public LinkDetails DetailsWithoutRanges()
    {
        var copy = Details.Clone();
        copy.Planned.Clear();
        return copy;
    }
}

/// <summary>A link, the item that has it, and the item whose state governs it: for a task's link, the notice.</summary>
internal sealed record GovernedLink(ItemLink Link, ObjectVersion Item, ObjectVersion Lead)
{
    public bool IsOpen => !Lead.Lifecycle.Frozen;
}
