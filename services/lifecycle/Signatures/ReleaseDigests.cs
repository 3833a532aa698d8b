using Plm.Change.V1;

namespace Plm.Lifecycle.Signatures;

/// <summary>Asks the change service what a signer is about to approve. That calls back to this service.</summary>
internal sealed class ReleaseDigests(Peers peers)
{
    /// <summary>
    /// By version id, for those whose review releases something. Refuses if the signer has read another preview.
    /// </summary>
    public async Task<Dictionary<long, string>> OfAsync(Call call, IEnumerable<long> leadIds, string digestRead)
    {
        var client = new ReleaseService.ReleaseServiceClient(peers.AsSystem(call));
        var digests = new Dictionary<long, string>();
        foreach (var id in leadIds.Distinct())
        {
            var answer = await client.RecordSigningAsync(new() { VersionId = id, PreviewDigest = digestRead });
            if (answer.Digest.Length > 0)
            {
                digests[id] = answer.Digest;
            }
        }

        return digests;
    }
}
