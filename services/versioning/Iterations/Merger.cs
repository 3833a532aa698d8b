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

    /// <summary>A view version that takes in an iteration from a view above its own is up to date with that.</summary>
    private static Task<int> RecordSourcesAsync(
        Session session, List<ObjectVersion> drafts, List<ObjectVersion> sources) =>
        session.ExecuteAsync($"""
            UPDATE iterations SET ancestor_ids = ancestor_ids || merge.source,
                base_iteration_id = greatest(base_iteration_id, merge.source),
                upstream_iteration_id = CASE WHEN EXISTS (SELECT FROM views
                WHERE name = view AND origin = ANY(ancestors))
                    THEN greatest(upstream_iteration_id, merge.source) ELSE upstream_iteration_id END
            FROM unnest({drafts.Column(d => d.IterationId)}, {sources.Column(s => s.IterationId)},
                {drafts.Column(d => d.View)}, {sources.Column(s => s.View)}) AS merge (id, source, view, origin)
            WHERE iterations.id = merge.id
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

    /// <summary>
    /// For each pair, the newest iteration that both have had. One that was rolled back counts, so that the merge sees
    /// the way back as a change.
    /// </summary>
    private static Task<List<long>> AncestorsAsync(
        Session session, List<ObjectVersion> destinations, List<ObjectVersion> sources) => session.QueryAsync(
        $"""
        SELECT (
          WITH RECURSIVE lineage (side, id) AS (
            VALUES (1, pair.destination), (2, pair.source)
            UNION SELECT side, unnest(ancestor_ids) FROM lineage JOIN iterations USING (id))
          SELECT id FROM (
            SELECT * FROM lineage
            UNION SELECT side, undone.id FROM lineage JOIN iterations head USING (id)
            JOIN iterations undone ON undone.version_id = head.version_id AND undone.retired = 'rolled-back') AS seen
          GROUP BY id HAVING count(*) = 2 ORDER BY id DESC LIMIT 1) AS id
        FROM unnest({destinations.Column(d => d.IterationId)}, {sources.Column(s => s.IterationId)})
          WITH ORDINALITY AS pair (destination, source, place)
        ORDER BY place
        """,
        row => row.Id("id"));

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
        var ancestors = await AncestorsAsync(session, destinations, sources);
        var contents = await ContentStore.LoadAsync(
            session, [.. ancestors, .. destinations.Concat(sources).Select(one => one.IterationId)], withLines: true);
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
