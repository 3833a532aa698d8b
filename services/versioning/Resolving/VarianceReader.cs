using Plm.Versioning.Editing;
using Plm.Versioning.Storage;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Resolving;

/// <summary>Holds the variances in a structure against its question, and names what the caller may read.</summary>
internal sealed class VarianceReader(Finder finder, NumberReader numbers)
{
    public async Task<VarianceMarks> ReadAsync(Session session, Graph graph, Question question)
    {
        var indicated = graph.Tops.Concat(graph.Edges.Select(use => use.Child))
            .Where(node => node.Version is { Indicators.Count: > 0 })
            .Select(node => node.Version!)
            .Where(version => version.Indicators.Contains(VarianceMarks.Indicator))
            .DistinctBy(version => version.Id)
            .ToList();
        if (indicated.Count == 0)
        {
            return VarianceMarks.None;
        }

        var stored = await VarianceStore.LoadAsync(session, indicated, question.AsOf);
        var all = stored.SelectMany(variances => variances).ToList();
        var endItems = all.SelectMany(one => one.Units).Select(stamp => stamp.Scope.EndItem).OfType<MasterId>()
            .Distinct()
            .ToList();
        var occasion = await OccasionAsync(session, graph, question, endItems);

        var readable = await finder.FindAsync(session, [.. all.Select(one => one.Id).Distinct().Select(VersionRef.To)]);
        var names = readable.Named.ToDictionary(item => item.Id, item => (PartNumber?)item.Number);
        var parts = await numbers.OfAsync(session, all.Select(one => one.StandIn).OfType<MasterId>().Concat(endItems));
        return new(stored.ToDictionary(
            variances => variances.Key,
            variances => variances.Where(one => one.MayHold(occasion))
                .Select(one => one.ToMessage(names.GetValueOrDefault(one.Id), parts))
                .ToList()));
    }

    private static async Task<Occasion> OccasionAsync(
        Session session, Graph graph, Question question, List<MasterId> endItems)
    {
        var asked = question.Unit;
        var endItem = asked?.EndItem ?? graph.Tops[0].Version!.IdentityId;
        var nested = endItems.TrueForAll(one => one == endItem)
            ? []
            : await UsageStore.NestedWithAsync(session, endItem, endItems);
        var day = asked is null
            ? DateOnly.FromDateTime((question.AsOf ?? session.Now).UtcDateTime)
            : DateOnly.ParseExact(asked.Day.Stamp.Text, "O", null);
        return new(asked?.Named?.Stamp, day, IsBuildDay: asked is not null, nested.Append(endItem).ToHashSet());
    }
}
