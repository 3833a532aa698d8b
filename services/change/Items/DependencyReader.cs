using Plm.Versioning.V1;

namespace Plm.Change.Items;

/// <summary>Reads what versions name, and all revisions of objects, whoever may read them.</summary>
internal sealed class DependencyReader(VersioningPeer versioning, Peers peers)
{
    /// <summary>By version id. A version that names nothing is left out.</summary>
    public async Task<Dictionary<long, IterationDependencies>> OfAsync(Call call, IEnumerable<ObjectVersion> versions)
    {
        var versionIds = versions.DistinctBy(one => one.Id).ToDictionary(one => one.IterationId, one => one.Id);
        if (versionIds.Count == 0)
        {
            return [];
        }

        var answer = await new StampService.StampServiceClient(peers.AsSystem(call))
            .ListDependenciesAsync(new() { IterationIds = { versionIds.Keys } });
        return answer.Dependencies.ToDictionary(one => versionIds[one.IterationId]);
    }

    public Task<List<ObjectVersion>> RevisionsAsync(Call call, IEnumerable<long> masterIds) =>
        versioning.RevisionsAsync(call.Elevated(), masterIds);
}
