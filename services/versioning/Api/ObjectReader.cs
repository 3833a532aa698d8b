using Plm.Versioning.Editing;
using Plm.Versioning.Resolving;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Api;

/// <summary>The reads of objects and their links.</summary>
internal sealed class ObjectReader(
    AccessGate gate,
    Finder finder,
    NoticeFinder notices,
    Presenter presenter,
    RevisionCache cache,
    Resolver resolver)
{
    public async Task<IEnumerable<ObjectVersion>> GetAsync(Session session, GetObjectsRequest request)
    {
        var references = request.Objects.ToModel();
        if (request.Brief)
        {
            return request is { AllowMissing: true, LatestReadable: false, Recursive: false, AllRevisions: false }
                ? await SummariesAsync(session, references)
                : throw Refuse.Invalid("brief goes with allow_missing, and with no other option.");
        }

        var versions = await NamedAsync(session, references, request);
        if (request.Recursive)
        {
            versions = await WithDescendantsAsync(session, versions, references);
        }

        if (request.AllRevisions)
        {
            var masterIds = versions.Select(version => version.MasterId);
            var all = await VersionStore.LoadAsync(session, masterIds, session.Call.Viewer());
            versions = await gate.ReadableAsync(session.Call, all);
        }

        return await presenter.ShowAsync(session, versions);
    }

    /// <summary>The links from and to a version, of which the caller may read both ends.</summary>
    public async Task<List<Link>> LinksAsync(Session session, VersionRef reference)
    {
        var version = await finder.GetOneAsync(session, reference);
        var self = VersionRef.To(version.Id);
        var outgoing = (await ContentStore.LinksAsync(session, [version.IterationId]))[version.IterationId];
        var incoming = await UsageStore.LinksToAsync(session, version);
        List<(LinkKind Kind, VersionRef Owner, VersionRef Document)> links =
        [
            .. outgoing.Select(link => (link.Kind, self, link.Document)),
            .. incoming.Select(link => (link.Kind, VersionRef.To(link.OwnerId), self)),
        ];

        var ends = await finder.FindAsync(session, [.. links.SelectMany(link => new[] { link.Owner, link.Document })]);
        var index = new RefIndex<Version>(ends.AllRevisions);
        var readable = ends.Named.ToDictionary(end => end.Id, VersionMessages.Plain);
        ObjectVersion? Show(VersionRef end) =>
            index.Find(end) is { } found ? readable.GetValueOrDefault(found.Id) : null;

        var shown = links.Select(link =>
            new Link { Kind = (V1.LinkKind)link.Kind, Object = Show(link.Owner), Document = Show(link.Document) });
        return [.. shown.Where(link => link is { Object: not null, Document: not null })];
    }

    private async Task<List<Version>> NamedAsync(Session session, VersionRef[] references, GetObjectsRequest request)
    {
        if (request.LatestReadable)
        {
            var (_, readable) = await finder.IndexReadableAsync(session, references);
            if (!request.AllowMissing && Array.Find(references, one => readable.Find(one) is null) is { } missing)
            {
                throw missing.Missing();
            }

            return readable.FindAll(references);
        }

        var found = request.AllowMissing
            ? await finder.FindAsync(session, references)
            : await finder.GetAsync(session, references);
        return found.Named;
    }

    /// <summary>The readable versions among those named, as the cache has them.</summary>
    private async Task<IEnumerable<ObjectVersion>> SummariesAsync(Session session, VersionRef[] references)
    {
        Lookup.RequireWellFormed(references);
        var masterIds = await MasterStore.FindAsync(session, references);
        var parts = await (await cache.OpenAsync(session)).PartsAsync([.. masterIds]);
        var index = new RefIndex<VersionSummary>(parts.SelectMany(revisions => revisions))
        {
            Notices = await notices.FindAsync(session, references),
        };
        var named = index.FindAll(references);
        return (await gate.ReadableAsync(session.Call, named)).Select(new VersionMessages(ReadableNumbers.None).Brief);
    }

    private async Task<List<Version>> WithDescendantsAsync(Session session, List<Version> tops, VersionRef[] references)
    {
        var views = tops.Where(top => top.IsViewVersion).Select(top => top.View?.Text)
            .Union(references.Select(one => Question.NameOrNone(one.View)), StringComparer.OrdinalIgnoreCase)
            .OfType<string>()
            .ToList();
        if (views.Count > 1)
        {
            throw Refuse.Invalid("Structures are followed down in one view at a time.");
        }

        var change = references.Select(reference => Optional.Text(reference.Change)).FirstOrDefault();
        var question = new Question { View = views.FirstOrDefault(), Change = change };
        var graph = await resolver.DescendAsync(session, tops, question);
        if (graph.HasRestrictedParts)
        {
            throw new RefusalException(ErrorReason.NotAuthorized, "The structure has parts that you may not read.");
        }

        var picked = graph.Nodes.Select(node => (Version?)node.Version).OfType<Version>();
        return [.. tops.UnionBy(picked, version => version.Id)];
    }
}
