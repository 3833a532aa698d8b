using Plm.Lifecycle.Signatures;
using Plm.Lifecycle.Templates;
using Plm.Lifecycle.V1;

namespace Plm.Lifecycle.Gates;

/// <summary>A gate's criteria. Each is as the last vote at that gate that named it says.</summary>
internal static class Criteria
{
    public static async Task<ILookup<long, Criterion>> OfAsync(
        Session session, Catalog catalog, List<ObjectVersion> versions)
    {
        var gated = versions.FindAll(version => catalog.StateOf(version.Lifecycle).Gate is { Criteria.Count: > 0 });
        var votes = (await SignatureStore.InPhasesAsync(session, gated))
            .ToLookup(vote => vote.VersionId, vote => vote.Signature);
        return gated.SelectMany(version => catalog.StateOf(version.Lifecycle).Gate!.Criteria, (version, criterion) =>
        {
            var last = votes[version.Id].LastOrDefault(vote => vote.Criteria.ContainsKey(criterion.Key));
            return (
                version.Id,
                Criterion: new Criterion
                {
                    Name = criterion.Key,
                    Text = criterion.Value,
                    Met = last?.Criteria[criterion.Key] == true,
                    JudgedBy = last?.Signer ?? "",
                });
        }).ToLookup(one => one.Id, one => one.Criterion);
    }

    public static async Task RequireMetAsync(Session session, Catalog catalog, List<ObjectVersion> versions)
    {
        var criteria = await OfAsync(session, catalog, versions);
        var unmet = versions.SelectMany(
            version => criteria[version.Id].Where(one => !one.Met),
            (version, one) => $"{version.Label} has not met {one.Name}: {one.Text}").ToList();
        if (unmet.Count > 0)
        {
            throw new RefusalException(
                ErrorReason.WrongState, "Nothing was promoted, since criteria are not met.")
            { Problems = unmet };
        }
    }
}
