using Plm.Lifecycle.Model;
using Plm.Lifecycle.Storage;
using Plm.Versioning.V1;

namespace Plm.Lifecycle.Phases;

/// <summary>Finds who has rejected a version, or unreleased work whose content it has taken over.</summary>
internal sealed class Rejections(Database database, Peers peers)
{
    private const string OfSource = "rejected a version that it was made from";

    /// <summary>By version id. The caller is left out.</summary>
    public async Task<ILookup<long, Reviewer>> OfAsync(Call call, IReadOnlyList<ObjectVersion> versions)
    {
        var sourceIds = await SourceIdsAsync(call, versions);
        long[] ids = [.. versions.Select(version => version.Id).Union(sourceIds.SelectMany(sources => sources))];
        var signatures = (await database.PeekAsync(call, session => SignatureStore.OnAsync(session, ids)))
            .ToLookup(one => one.VersionId);

        IEnumerable<Reviewer> Of(ObjectVersion version)
        {
            // What was said of a released version before it got there has been settled.
            var isSettled = version.Lifecycle is { Frozen: true, Sealed: true };
            var own = signatures[version.Id].Where(one => !isSettled || one.Phase == version.Lifecycle.Phase);
            var ofSources = sourceIds[version.IterationId].SelectMany(id => signatures[id]);
            return Reviewers.WhoRejected(own, call.User).Concat(Reviewers.WhoRejected(ofSources, call.User, OfSource));
        }

        return versions.SelectMany(Of, (version, reviewer) => (version.Id, Reviewer: reviewer))
            .ToLookup(one => one.Id, one => one.Reviewer);
    }

    /// <summary>By iteration id.</summary>
    private async Task<ILookup<long, long>> SourceIdsAsync(Call call, IEnumerable<ObjectVersion> versions)
    {
        var unreleased = versions.Where(version => !version.IsChangeItem() && !version.Lifecycle.Sealed);
        var request = new ListUnreleasedSourcesRequest { IterationIds = { unreleased.Select(one => one.IterationId) } };
        var answer = request.IterationIds.Count > 0
            ? await new StampService.StampServiceClient(peers.AsSystem(call)).ListUnreleasedSourcesAsync(request)
            : new();
        return answer.Sources.ToLookup(source => source.IterationId, source => source.VersionId);
    }
}
