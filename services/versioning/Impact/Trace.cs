using Plm.Versioning.Iterations;
using Plm.Versioning.Objects;
using Plm.Versioning.Structures;
using Plm.Versioning.V1;
using Plm.Versioning.Views;

namespace Plm.Versioning.Impact;

/// <summary>The versions that a change to some objects reaches, whoever may read them.</summary>
internal sealed class Trace
{
    /// <summary>
    /// A version <c>v</c> matters while it answers for built units, or is the newest work in its view.
    /// </summary>
    private static readonly Func<ObjectVersion, IEnumerable<ObjectVersion>, bool> Matters = (version, revisions) =>
        version.Lifecycle.Effective || !revisions.Any(version.Precedes);

    private readonly Session _session;
    private readonly Limits _limits;
    private readonly HashSet<(long VersionId, long MasterId)> _sources = [];
    private readonly HashSet<long> _seen = [];

    public Trace(Session session, Limits limits, List<ObjectVersion> starts)
    {
        (_session, _limits) = (session, limits);
        starts.ForEach(version => Add(version, Relation.Start, level: 0));
    }

    public List<Reached> Reached { get; } = [];

    /// <summary>For each version, the masters through which it was reached.</summary>
    public ILookup<long, long> Sources =>
        field ??= _sources.ToLookup(source => source.VersionId, source => source.MasterId);

    /// <summary>Goes up through lines and substitutes, and from a document to what links to it.</summary>
    public async Task ClimbAsync(bool withDocuments)
    {
        var frontier = Reached.Select(one => one.Object.IdentityId).Distinct().ToArray();
        var (climbed, used) = (frontier.ToHashSet(), new HashSet<long>());
        for (var level = 1; frontier.Length > 0; level++)
        {
            if (level > _limits.Levels + 2)
            {
                throw Refuse.Limit(nameof(_limits.Levels), _limits.Levels);
            }

            var uses = await UsesAsync(frontier, withDocuments && level == 1);
            var parentIds = uses.Select(use => use.MasterId).Distinct();
            var revisions = (await VersionStore.LoadAsync(_session, parentIds, viewer: ""))
                .ToLookup(version => version.MasterId);
            var parents = revisions.SelectMany(all => all.Where(version => Matters(version, all)))
                .ToDictionary(version => version.Id);
            uses.RemoveAll(use => !parents.ContainsKey(use.VersionId));
            foreach (var use in uses)
            {
                _sources.Add((use.VersionId, use.ChildId));
                used.Add(use.ChildId);
                Add(parents[use.VersionId], use.IsLink ? Relation.Linked : Relation.Assembly, level);
            }

            frontier = [.. uses.Select(use => use.MasterId).Where(climbed.Add)];
            _limits.CheckObjects(Reached.Count);
        }

        Reached.ForEach(
            one => one.EndItem = one.Object.TypePath.Contains("part") && !used.Contains(one.Object.IdentityId));
    }

    /// <summary>Adds the starts' own documents, and their versions in the views below theirs.</summary>
    public async Task AddSurroundingsAsync(Found starts)
    {
        var contents = await ContentStore.LoadAsync(
            _session, starts.Named.Column(version => version.IterationId), withLines: false);
        var links = starts.Named.SelectMany(
            version => contents[version.IterationId].Links, (version, link) => (version.MasterId, link)).ToList();
        var documents = new VersionIndex(
            await VersionStore.LoadAsync(_session, links.Select(one => one.link.DocumentId), viewer: ""));
        var views = await ViewTree.LoadAsync(_session);
        var downstream = starts.Named.SelectMany(
            start =>
                starts.Revisions[start.MasterId].Where(other =>
                    other.UpstreamId != 0 && other.View != start.View
                        && views.Chain(other.View).Contains(start.View)
                        && Matters(other, starts.Revisions[start.MasterId])),
            (start, other) => (start.MasterId, (ObjectVersion?)other, Relation.ViewVersion));
        foreach (var (source, version, relation) in links.Select(
            one => (one.MasterId, documents.Find(one.link.Document), Relation.Document)).Concat(downstream))
        {
            if (version is not null)
            {
                _sources.Add((version.Id, source));
                Add(version, relation, level: 1);
            }
        }
    }

    private void Add(ObjectVersion version, Relation relation, int level)
    {
        if (_seen.Add(version.Id))
        {
            Reached.Add(new() { Object = version, Relation = relation, Level = level });
        }
    }

    private Task<List<(long ChildId, long VersionId, long MasterId, bool IsLink)>> UsesAsync(
        long[] ids, bool withLinks) => _session.QueryAsync(
        $"""
        SELECT DISTINCT used, v.id, v.master_id, is_link FROM (
          SELECT *, false AS is_link FROM ({LineStore.UsesOf(ids)}) AS line
          UNION ALL SELECT document_id, iteration_id, true FROM links WHERE {withLinks} AND document_id = ANY({ids})
        ) AS use
        JOIN iterations i ON i.id = use.iteration_id JOIN versions v ON v.id = i.version_id AND v.iteration_id = i.id
        JOIN masters m ON m.id = v.master_id AND m.sandbox = ''
        ORDER BY v.id
        """,
        row => (row.Id("used"), row.Id("id"), row.Id("master_id"), row.Flag("is_link")));
}
