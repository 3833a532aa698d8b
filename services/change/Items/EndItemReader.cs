using Plm.Change.Model;
using Plm.Change.V1;

namespace Plm.Change.Items;

/// <summary>Finds the end items that ranges name, whoever may read them. Their teams and policies count.</summary>
internal sealed class EndItemReader(DependencyReader dependencies)
{
    /// <summary>One revision of each, by master id.</summary>
    public async Task<Dictionary<long, ObjectVersion>> FindAsync(Call call, IEnumerable<long> masterIds) =>
        (await dependencies.RevisionsAsync(call, masterIds.Except([0])))
            .DistinctBy(endItem => endItem.MasterId)
            .ToDictionary(endItem => endItem.MasterId);

    /// <summary>
    /// Those of an item's own ranges, of those on its links, and of those that its results have. Corrected dates hold
    /// in the units of all the revision's end items.
    /// </summary>
    public async Task<IEnumerable<ObjectVersion>> OfItemAsync(
        Call call, ObjectVersion item, List<ItemLink> links, IEnumerable<ObjectVersion> linked)
    {
        static bool CorrectsDates(ItemLink link) =>
            link.Kind == ChangeLinkKind.Correcting && link.Details.Planned.Any(stamp => stamp.ContextId == 0);

        var resultIds = links.Where(link => link.Kind == ChangeLinkKind.Resulting || CorrectsDates(link))
            .Select(link => link.VersionId);
        var stamps = links.SelectMany(link => link.Details.Planned)
            .Concat(item.Effectivities)
            .Concat(linked.IntersectBy(resultIds, one => one.Id).SelectMany(result => result.Effectivities));
        return (await FindAsync(call, stamps.Select(stamp => stamp.ContextId))).Values;
    }
}
