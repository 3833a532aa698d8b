using Plm.Hooks.V1;
using Plm.Platform.Hooks;
using Plm.Versioning.Objects;
using Plm.Versioning.Structures;
using Plm.Versioning.Types;
using Plm.Versioning.V1;

namespace Plm.Versioning.Iterations;

/// <summary>Merges one version of an object into another, from the last iteration that they share.</summary>
internal sealed class Merger(Finder finder, AccessGate gate, Guards guards, CycleCheck cycles, WorkingCopies copies)
{
    public async Task<MergeResponse> MergeAsync(Session session, MergeRequest request)
    {
        await CycleCheck.TakeTurnAsync(session);
        var (_, destinations) = await finder.LockEachAsync(session, request.Pairs, pair => pair.Destination);
        destinations.ForEach(version => version.RequireEditable("merge into"));
        await gate.RequireAsync(session.Call, Permissions.Modify, destinations);
        var sources = await SourcesAsync(session, request, destinations);
        var choices = new MergeChoices(request.Choices);
        var merged = await CombineAsync(session, choices, destinations, sources);
        if (await choices.ConflictsAsync(session, finder) is { Count: > 0 } conflicts)
        {
            return request.DryRun ? new() { Conflicts = { conflicts } } : throw MergeChoices.Refusal(conflicts, []);
        }

        var drafts = await WorkingCopies.OpenAsync(session, destinations, merged);
        await RecordSourcesAsync(session, drafts, sources);
        await copies.AuthorizeFilesAsync(session, destinations, drafts);
        await cycles.VerifyRestoredAsync(session, drafts);
        await KeepAsync(session, drafts, sources, merged, request.Note, "merged");
        return new() { Objects = { await finder.AnswerAsync(session, destinations) } };
    }

    /// <summary>Makes working copies that hold merged contents the latest iterations, as the guards allow.</summary>
    public async Task KeepAsync(
        Session session, List<ObjectVersion> drafts, List<ObjectVersion> sources, List<Content> merged, string note,
        string eventName)
    {
        var answer = await guards.AskAsync(
            session, VersionEvents.PreMerge, await DescribeAsync(session, drafts, sources));
        await AmendAsync(session, drafts, merged, answer.Amendments.ToLookup(amendment => amendment.VersionId));
        var final = await DescribeAsync(session, drafts, sources);
        await copies.KeepAsync(session, final, note, eventName);
        await guards.AskAsync(session, VersionEvents.PostMerge, final);
    }

    /// <summary>
    /// The sources become ancestors. A view version also moves its upstream on to one from a view above, unless that is
    /// a one-off, or lies behind what it has taken in before: in an earlier revision, or in a view further up.
    /// </summary>
    private static Task<int> RecordSourcesAsync(
        Session session, List<ObjectVersion> drafts, List<ObjectVersion> sources) =>
        session.ExecuteAsync($"""
            UPDATE iterations draft SET ancestor_ids = ancestor_ids || source.iteration_id,
              upstream_iteration_id = coalesce(
                (SELECT source.iteration_id
                 FROM iterations taken JOIN versions former ON former.id = taken.version_id
                 JOIN views own ON own.name = merge.view JOIN views origin ON origin.name = source.view
                 WHERE taken.id = draft.upstream_iteration_id
                   AND source.view = ANY(own.ancestors) AND source.one_off_of = 0
                   AND (former.view = source.view AND former.revision_order <= source.revision_order
                     OR former.view = ANY(origin.ancestors) OR former.delete_time IS NOT NULL)),
                upstream_iteration_id)
            FROM unnest({drafts.Column(d => d.IterationId)}, {drafts.Column(d => d.View)}, {sources.Column(s => s.Id)})
              AS merge (id, view, source_id)
            JOIN versions source ON source.id = merge.source_id
            WHERE draft.id = merge.id
            """);

    private static async Task<List<GuardedObject>> DescribeAsync(
        Session session, List<ObjectVersion> drafts, List<ObjectVersion> sources)
    {
        var guarded = await WorkingCopies.DescribeAsync(session, drafts);
        foreach (var (one, source) in guarded.Zip(sources))
        {
            one.Subject.Iterations.MergeSource = source.ToIterationRef();
        }

        return guarded;
    }

    private static async Task AmendAsync(
        Session session, List<ObjectVersion> drafts, List<Content> merged, ILookup<long, Amendment> amendments)
    {
        var catalog = await TypeCatalog.LoadAsync(session);
        await ContentStore.ReplaceAsync(
            session, drafts.Zip(merged).Where(pair => amendments.Contains(pair.First.Id)).ToDictionary(
            pair => pair.First.IterationId,
            pair => amendments[pair.First.Id].Aggregate(
                pair.Second with { Lines = null }, (content, amendment) => content with
                {
                    Attributes = catalog[pair.First.Type].Amend(
                        content.Attributes.ToDictionary(), amendment.Attributes),
                })));
    }

    private async Task<List<ObjectVersion>> SourcesAsync(
        Session session, MergeRequest request, List<ObjectVersion> destinations)
    {
        var references = request.Pairs.Column(pair => pair.Source ?? new ObjectRef());
        var named = (await finder.ReadAsync(session, references)).Named;
        var index = new VersionIndex(await VersionStore.ReloadAsync(session, named, viewer: ""));
        return [.. references.Zip(destinations, (reference, destination) =>
            index.Find(reference) is { } source
                && source.MasterId == destination.MasterId && source.Id != destination.Id
                ? source
                : throw Refuse.Invalid(
                    $"Only another revision of {destination.Number} can be merged into {destination.Label}."))];
    }

    private static async Task<List<Content>> CombineAsync(
        Session session, MergeChoices choices, List<ObjectVersion> destinations, List<ObjectVersion> sources)
    {
        var latest = destinations.Concat(sources).Column(one => one.IterationId);
        var lineage = await Lineage.LoadAsync(session, latest);
        var ancestors = destinations.Zip(sources)
            .Column(pair => lineage.MergeBase(pair.First.IterationId, pair.Second.IterationId));
        var contents = await ContentStore.LoadAsync(session, [.. ancestors, .. latest], withLines: true);
        return
        [
            .. destinations.Select((into, index) => choices.Merge(
                into.Number,
                contents[ancestors[index]],
                contents[into.IterationId],
                contents[sources[index].IterationId])),
        ];
    }
}
