using Google.Protobuf;
using Plm.Versioning.V1;

namespace Plm.Lifecycle.Templates;

/// <summary>Finds the versions whose stamps name a team or a user.</summary>
internal sealed class StampSearch(VersioningPeer versioning, Peers peers)
{
    private const int VersionsPerCall = 2000;

    /// <summary>A version that still takes roles from the team, or whose next revision would.</summary>
    public async Task<ObjectVersion?> FindWithTeamAsync(Call call, string team) =>
        await SearchAsync(call, new LifecycleStamp { Team = team }, onlyOpen: false).FirstOrDefaultAsync(
            one => one.Lifecycle.Team == team && !(one.IsChangeItem() && one.Lifecycle.Frozen), call.Cancellation);

    /// <summary>
    /// The open versions that may name the user. A role's member and a reviewer's principal are encoded alike.
    /// </summary>
    public async Task<List<ObjectVersion>> WithUserAsync(Call call, string user) =>
        await SearchAsync(call, new Role { Members = { $"user:{user}" } }, onlyOpen: true)
            .ToListAsync(call.Cancellation);

    private async IAsyncEnumerable<ObjectVersion> SearchAsync(Call call, IMessage fragment, bool onlyOpen)
    {
        var found = await new StampService.StampServiceClient(peers.AsSystem(call))
            .SearchStampsAsync(new() { Fragment = fragment.ToByteString(), OnlyOpen = onlyOpen });
        foreach (var ids in found.VersionIds.Chunk(VersionsPerCall))
        {
            foreach (var version in await versioning.FindAsync(call, ids))
            {
                yield return version;
            }
        }
    }
}
