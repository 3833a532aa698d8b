using Plm.Versioning.Editing;
using Plm.Versioning.Storage;

namespace Plm.Versioning.Resolving;

/// <summary>Compares whole iterations: the redline of a release, and of the parts that a structure changes.</summary>
internal sealed class VersionComparer(Finder finder, NumberReader numbers)
{
    /// <summary>
    /// As they are checked in, and with the labels that assumed stamps would give them. A version with no earlier one
    /// is compared with nothing.
    /// </summary>
    public async Task<List<Difference>> CompareAsync(
        Session session, (VersionId? Before, VersionId After)[] pairs, ILookup<VersionId, StampUpdate>? assumed)
    {
        var ids = pairs.Select(pair => pair.Before).OfType<VersionId>().Concat(pairs.Select(pair => pair.After));
        var versions = new Dictionary<VersionId, Version>();

        // Each side may be as large as the limit on objects.
        foreach (var side in ids.Chunk(Math.Max(1, pairs.Length)))
        {
            var named = (await finder.GetAsync(session, side.Column(VersionRef.To))).Named;
            foreach (var version in await VersionStore.ReloadAsync(session, named))
            {
                versions[version.Id] = version;
            }
        }

        if (assumed is not null)
        {
            var present = await VersionStore.LoadAsync(session, versions.Values.Select(one => one.MasterId).Distinct());
            var placed = await AssumedStamps.ApplyAsync(session, present, assumed);
            versions = placed.Where(one => versions.ContainsKey(one.Id)).ToDictionary(one => one.Id);
        }

        var contents = await ContentStore.LoadAsync(session, versions.Values.Column(one => one.IterationId));
        var diff = await numbers.DiffForAsync(session, contents.Values, assumed);
        return
        [
            .. from pair in pairs
               let earlier = pair.Before is { } id ? versions[id] : null
               let later = versions[pair.After]
               let before = earlier is null ? Content.Empty : contents[earlier.IterationId]
               from difference in diff.Between(earlier, before, later, contents[later.IterationId])
               select difference,
        ];
    }

    /// <summary>Two iterations of one object, or of a sandbox's copy and its original.</summary>
    public async Task<List<Difference>> CompareAsync(Session session, IterationId? beforeId, IterationId afterId)
    {
        IterationId[] ids = beforeId is { } id ? [id, afterId] : [afterId];
        var found = await VersionStore.AtVisibleIterationsAsync(session, ids);
        var readable = (await finder.FindAsync(session, found.Column(one => VersionRef.To(one.Id)))).Named;
        var sides = ids.Column(wanted =>
            found.Find(one => one.IterationId == wanted && readable.Exists(version => version.Id == one.Id))
            ?? throw Refuse.Missing($"iteration {wanted.Value}"));
        if (sides[0].IdentityId != sides[^1].IdentityId)
        {
            throw Refuse.Invalid(
                $"{sides[0].Number} and {sides[^1].Number} are two objects. Compare their structures.");
        }

        var contents = await ContentStore.LoadAsync(session, [.. ids.Distinct()]);
        var diff = await numbers.DiffForAsync(session, contents.Values);
        return diff.Between(sides[^1].Number, beforeId is null ? Content.Empty : contents[ids[0]], contents[afterId]);
    }

    /// <summary>The graphs' differences, with the attributes, files and links of each part that is revised.</summary>
    public async Task<List<Difference>> CompareAsync(
        Session session, Graph before, Graph after, ILookup<VersionId, StampUpdate>? assumed)
    {
        var earlier = before.Nodes.Select(node => node.Version).OfType<VersionSummary>()
            .ToLookup(version => version.MasterId);
        var revised =
            from later in after.Nodes.Select(node => node.Version).OfType<VersionSummary>()
            from other in earlier[later.MasterId]
            where other.IterationId != later.IterationId
            from iterationId in new[] { other.IterationId, later.IterationId }
            select iterationId;
        var contents = await ContentStore.LoadWithoutLinesAsync(session, [.. revised.Distinct()]);
        var withoutLines = contents.Values.Select(one => new Content(one.Attributes, one.Files, one.Links, Lines: []));
        var diff = await numbers.DiffForAsync(session, withoutLines, assumed);
        return GraphDiff.Between(
            before,
            after,
            (was, now) => diff.BesideLines(now.Number, contents[was.IterationId], contents[now.IterationId]),
            withIds: session.Call.IsService);
    }
}
