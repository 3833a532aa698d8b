using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Model;

/// <summary>What a notice plans for its results, counting those that are committed and not yet linked.</summary>
internal static class ResultPlans
{
    public static LinkDetails For(EffectivityStamp? units) => units is null ? new() : new() { Planned = { units } };

    /// <summary>By version id. Every result has an entry, even one with no ranges.</summary>
    public static Dictionary<long, LinkDetails> Of(IEnumerable<ItemLink> links, IEnumerable<UnlinkedResults> waiting)
    {
        var results = links.Where(link => link.Kind == ChangeLinkKind.Resulting)
            .GroupBy(link => link.VersionId)
            .ToDictionary(alike => alike.Key, alike => ItemLink.Preferred(alike));
        foreach (var batch in waiting)
        {
            foreach (var id in batch.ChangedIds.Concat(batch.CreatedIds))
            {
                results.TryAdd(id, new(batch.ItemId, ChangeLinkKind.Resulting, id, MasterId: 0, new()));
            }

            foreach (var id in batch.ChangedIds)
            {
                results[id] = results[id] with { Details = results[id].DetailsWith(For(batch.Planned)) };
            }
        }

        return results.ToDictionary(result => result.Key, result => result.Value.Details);
    }
}
