using Plm.Versioning.Catalog;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Resolving;

/// <summary>Answers the structures of a request, each answer from one snapshot.</summary>
internal sealed class StructureReader(
    Database database, QuestionReader questions, Resolver resolver, VersionComparer comparer, VarianceReader variances)
{
    public async Task<Graph> ReadAsync(Call call, Structure? structure)
    {
        var question = await questions.ReadAsync(call, structure);
        return await database.ReadAsync(call, async session =>
        {
            var graph = await resolver.ResolveAsync(session, TopOf(structure), question);
            graph.Variances = await variances.ReadAsync(session, graph, question);
            return graph;
        });
    }

    public async Task<(Graph Graph, AttributeSum Sum)> SumAsync(Call call, Structure? structure, string attribute)
    {
        var name = attribute.Trim().ToLowerInvariant();
        var question = await questions.ReadAsync(call, structure);
        var catalog = await database.ReadAsync(call, session =>
            question.AsOf is { } instant ? TypeStore.LoadPastAsync(session, instant) : TypeStore.LoadAsync(session));
        var types = catalog.All.Where(type => type.Attributes.Any(one => one.Name == name && one.Kind == "number"))
            .Select(type => type.Name)
            .ToHashSet();
        if (types.Count == 0)
        {
            throw Refuse.NotFound("numeric attribute", attribute);
        }

        return await database.ReadAsync(call, async session =>
        {
            var graph = await resolver.ResolveAsync(session, TopOf(structure), question);
            var iterations = graph.Nodes.Select(node => node.Version).OfType<VersionSummary>()
                .Where(version => types.Contains(version.Type.Name))
                .Select(version => version.IterationId);
            return (graph, AttributeSum.Of(graph, name, await ContentStore.AttributesAsync(session, iterations)));
        });
    }

    public async Task<DiffStructuresResponse> DiffAsync(Call call, DiffStructuresRequest request)
    {
        var (earlier, later) = (request.Before, request.After);
        var earlierQuestion = await questions.ReadAsync(call, earlier);
        var laterQuestion = await questions.ReadAsync(call, later);

        // What a release would do includes giving units a top that they lack now.
        Func<Session, VersionRef, Question, Task<Graph>> resolveAsync =
            laterQuestion.Assumed is null ? resolver.ResolveAsync : resolver.ResolveIfPickedAsync;
        var (before, after, differences) = await database.ReadAsync(call, async session =>
        {
            var left = await resolveAsync(session, TopOf(earlier), earlierQuestion);
            var right = await resolveAsync(session, TopOf(later), laterQuestion);
            var found = request.Contents
                ? await comparer.CompareAsync(session, left, right, laterQuestion.Assumed)
                : GraphDiff.Between(left, right, withIds: call.IsService);
            return (left, right, found);
        });
        return new DiffStructuresResponse
        {
            Differences = { differences.ToMessages(withIds: call.IsService) },
            EnteringIds = { call.IsService ? VersionsOf(after).Except(VersionsOf(before)).Values() : [] },
            Incomplete = before.IsIncomplete || after.IsIncomplete,
            Restricted = before.HasRestrictedParts || after.HasRestrictedParts,
        }.With(new Assumptions(before, after));
    }

    private static IEnumerable<VersionId> VersionsOf(Graph graph) =>
        graph.Nodes.Select(node => node.Version?.Id).OfType<VersionId>();

    private static VersionRef TopOf(Structure? structure) => (structure?.Top).ToModel();
}
