using Plm.Access.V1;
using Plm.Lifecycle.Templates;

namespace Plm.Lifecycle.Phases;

/// <summary>
/// Works out the stamps of a new phase, and writes what waits for their commit: permissions and holdings.
/// </summary>
internal sealed class PhasePreparation(Database database, Peers peers)
{
    public static string NewPhase() => Guid.CreateVersion7().ToString("N");

    public async Task<List<StampChange>> PrepareAsync(Call call, Catalog catalog, List<Move> moves, bool dryRun = false)
    {
        var phase = NewPhase();
        var changes = moves.ConvertAll(
            move => new StampChange
            {
                VersionId = move.Version.Id,
                Etag = move.Version.Etag,
                Lifecycle = move.Stamp(phase, catalog.Settings),
            });

        // Entries of a phase that goes on would count at once, so those follow the commit.
        var granting = changes.Where(
            change => !dryRun && change.Lifecycle.Phase == phase && HasPermissions(catalog, change.Lifecycle));
        await GrantAsync(call, catalog, granting.Select(change => (change.VersionId, change.Lifecycle)));
        return changes;
    }

    public Task HoldAsync(Call call, string phase, long leadId, IReadOnlyList<ObjectVersion> members) =>
        database.WriteAsync(call, session => session.ExecuteAsync($"""
            INSERT INTO holdings (version_id, iteration_id, phase, lead_id)
            SELECT *, {phase}, {leadId} FROM unnest({members.Column(v => v.Id)}, {members.Column(v => v.IterationId)})
            """));

    /// <summary>The iteration of each version that a phase holds.</summary>
    public static async Task<Dictionary<long, long>> HeldAsync(Session session, string phase, long leadId) => new(
        await session.QueryAsync(
            $"SELECT * FROM holdings WHERE phase = {phase} AND lead_id = {leadId} ORDER BY version_id",
            row => KeyValuePair.Create(row.Id("version_id"), row.Id("iteration_id"))));

    public static bool HasPermissions(Catalog catalog, LifecycleStamp stamp) =>
        catalog.StateOf(stamp).PermissionsAt(stamp.AtGate).Any();

    /// <summary>Makes each version's entries for its stamp's phase those of the stamp's roles.</summary>
    public async Task GrantAsync(Call call, Catalog catalog, IEnumerable<(long Id, LifecycleStamp Stamp)> versions)
    {
        foreach (var phase in versions.GroupBy(version => version.Stamp.Phase))
        {
            await ReplaceAsync(
                call, phase.Key,
                phase.GroupBy(version => version.Stamp, version => version.Id).Select(
                    alike => new EntryGrant
                    {
                        VersionIds = { alike },
                        Phase = phase.Key,
                        Entries = { EntriesOf(catalog, alike.Key) },
                    }));
        }
    }

    /// <summary>
    /// These entries stopped counting when the versions left their phases. This only clears them away.
    /// </summary>
    public async Task ClearAsync(Call call, IEnumerable<(long Id, string Phase)> versions)
    {
        foreach (var phase in versions.GroupBy(version => version.Phase, version => version.Id))
        {
            await ReplaceAsync(call, phase.Key, [new() { VersionIds = { phase } }]);
        }
    }

    private static IEnumerable<AdHocEntry> EntriesOf(Catalog catalog, LifecycleStamp stamp) =>
        catalog.StateOf(stamp).PermissionsAt(stamp.AtGate)
        .Join(stamp.Roles, grant => grant.Key, role => role.Name, (grant, role) => (grant.Value, role.Members))
        .SelectMany(
            grant => grant.Members,
            (grant, member) => new AdHocEntry { Principal = member, Permissions = { grant.Value } });

    private async Task ReplaceAsync(Call call, string phase, IEnumerable<EntryGrant> grants) =>
        await new AdHocService.AdHocServiceClient(peers.AsSystem(call))
            .ReplaceEntriesAsync(new() { Owner = new() { Key = "lifecycle", Id = phase }, Grants = { grants } });
}
