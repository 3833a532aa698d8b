using Plm.Versioning.Storage;
using Plm.Versioning.V1;

namespace Plm.Versioning.Api;

/// <summary>What versions name on their lines and in their links, by id alone.</summary>
internal static class Dependencies
{
    public static async Task<ListDependenciesResponse> ListAsync(Session session, ListDependenciesRequest request)
    {
        var ids = request.IterationIds.Distinct().Column(id => new IterationId(id));
        var lines = await LineStore.LoadAsync(session, ids);
        var links = await ContentStore.LinksAsync(session, ids);
        var found =
            from id in ids
            where lines[id].Length > 0 || links.Contains(id)
            select new IterationDependencies
            {
                IterationId = id.Value,
                ChildIds = { lines[id].Select(line => line.ChildId).Distinct().Values() },
                SubstituteIds = { lines[id].SelectMany(line => line.Substitutes.Ids).Distinct().Values() },
                Documents =
                {
                    links[id].Select(link =>
                        new LinkedDocument { MasterId = link.DocumentId.Value, VersionId = link.VersionId.OrZero() }),
                },
            };
        return new() { Dependencies = { found } };
    }
}
