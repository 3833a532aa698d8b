using Plm.Versioning.Catalog;
using Plm.Versioning.Editing;
using Plm.Versioning.Resolving;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;

namespace Plm.Versioning.Impact;

/// <summary>A version that a change reaches, how it was first reached, and the masters through which it is.</summary>
internal sealed record Impacted(Version Version, Relation Relation, int Level)
{
    public HashSet<MasterId> Through { get; } = [];
}

/// <summary>The versions that a change to some objects reaches, whoever may read them.</summary>
internal sealed class ImpactTrace
{
    private readonly Session _session;
    private readonly Limits _limits;
    private readonly Found _starts;
    private readonly OrderedDictionary<VersionId, Impacted> _reached = [];
    private readonly HashSet<MasterId> _used = [];

    public ImpactTrace(Session session, Limits limits, Found starts)
    {
        _session = session;
        _limits = limits;
        _starts = starts;
        starts.Named.ForEach(version => _reached.Add(version.Id, new(version, Relation.Start, Level: 0)));
    }

    public IReadOnlyList<Impacted> Reached => _reached.Values;

    /// <summary>It is a part on the way up, and nothing that matters uses it.</summary>
    public bool IsEndItem(Impacted one) => one.Relation is not (Relation.Document or Relation.ViewVersion)
        && one.Version.Type.IsPart
        && !_used.Contains(one.Version.IdentityId);

    /// <summary>Goes up through lines and substitutes, and if asked, from a document to what links to it.</summary>
    public async Task ClimbAsync(bool withDocuments)
    {
        var frontier = _starts.Named.Select(version => version.IdentityId).Distinct().ToList();
        var climbed = frontier.ToHashSet();
        for (var level = 1; frontier.Count > 0; level++)
        {
            if (level > _limits.Levels + 2)
            {
                throw Refuse.Limit(nameof(_limits.Levels), _limits.Levels);
            }

            var uses = await UsageStore.UsesAsync(_session, frontier, withLinks: withDocuments && level == 1);
            var users = await MatteringVersionsAsync(uses.Select(use => use.UserMasterId).Distinct());
            frontier = [];
            foreach (var use in uses.Where(use => users.ContainsKey(use.UserId)))
            {
                Add(users[use.UserId], use.IsLink ? Relation.Linked : Relation.Assembly, level, use.UsedId);
                _used.Add(use.UsedId);
                if (climbed.Add(use.UserMasterId))
                {
                    frontier.Add(use.UserMasterId);
                }
            }

            // The starts may be all the parts of a large import.
            _limits.CheckObjects(_reached.Count - _starts.Named.Count);
        }
    }

    /// <summary>Adds the documents that the starts link to.</summary>
    public async Task AddOwnDocumentsAsync()
    {
        var links = await ContentStore.LinksAsync(_session, _starts.Named.Select(version => version.IterationId));
        var documentIds = links.SelectMany(own => own).Select(link => link.DocumentId);
        var documents = new RefIndex<Version>(await VersionStore.LoadAsync(_session, documentIds));
        foreach (var start in _starts.Named)
        {
            foreach (var document in documents.FindAll(links[start.IterationId].Select(link => link.Document)))
            {
                Add(document, Relation.Document, level: 1, start.MasterId);
            }
        }
    }

    /// <summary>Adds the starts' versions in the views below theirs.</summary>
    public async Task AddViewVersionsAsync()
    {
        var views = await ViewStore.LoadAsync(_session);
        bool IsBelow(Version other, Version start) => other is { IsViewVersion: true, View: { } view }
            && start.View is { } own
            && views.Above(view).Contains(own);

        foreach (var start in _starts.Named)
        {
            foreach (var other in Mattering(_starts.Revisions[start.MasterId]).Where(other => IsBelow(other, start)))
            {
                Add(other, Relation.ViewVersion, level: 1, start.MasterId);
            }
        }
    }

    private static IEnumerable<Version> Mattering(IEnumerable<Version> revisions) =>
        Relevance.Of([.. revisions]).Select(one => (Version)one.Version);

    private async Task<Dictionary<VersionId, Version>> MatteringVersionsAsync(IEnumerable<MasterId> masterIds) =>
        (await VersionStore.LoadAsync(_session, masterIds))
            .GroupBy(version => version.MasterId)
            .SelectMany(Mattering)
            .ToDictionary(version => version.Id);

    private void Add(Version version, Relation relation, int level, MasterId through)
    {
        _reached.TryAdd(version.Id, new(version, relation, level));
        _reached[version.Id].Through.Add(through);
    }
}
