using Google.Protobuf.WellKnownTypes;
using Plm.Lifecycle.Model;
using Plm.Lifecycle.Storage;

namespace Plm.Lifecycle.Phases;

/// <summary>
/// Works out the stamps of a new phase, and writes what waits for their commit: permissions and holdings.
/// </summary>
internal sealed class PhasePreparation(Database database, PhasePermissions permissions, TimeProvider clock)
{
    public async Task<List<StampChange>> PrepareAsync(Call call, Catalog catalog, List<Move> moves, bool dryRun = false)
    {
        var phase = Guid.CreateVersion7().ToString("N");
        var now = Timestamp.FromDateTimeOffset(clock.GetUtcNow());
        var changes = moves.ConvertAll(move => new StampChange
        {
            VersionId = move.Version.Id,
            Etag = move.Version.Etag,
            Lifecycle = move.StampAt(now, phase, catalog.Settings),
        });
        if (!dryRun)
        {
            // Entries of a phase that goes on would count at once, so those follow the commit.
            var entering = changes
                .Where(change => change.Lifecycle.Phase == phase && catalog.GrantsPermissions(change.Lifecycle))
                .Select(change => (change.VersionId, change.Lifecycle));
            await permissions.GrantAsync(call, catalog, entering);
        }

        return changes;
    }

    /// <summary>In a transaction of its own, so that the holdings are there when the stamps commit.</summary>
    public Task HoldAsync(Call call, string phase, long leadId, IReadOnlyList<ObjectVersion> members) =>
        database.WriteAsync(call, session => HoldingStore.AddAsync(session, phase, leadId, members));
}
