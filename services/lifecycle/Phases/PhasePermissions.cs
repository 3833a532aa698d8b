using Plm.Access.V1;
using Plm.Lifecycle.Model;

namespace Plm.Lifecycle.Phases;

/// <summary>Keeps in access the ad hoc entries that a phase gives to its roles.</summary>
internal sealed class PhasePermissions(Peers peers)
{
    /// <summary>Makes each version's entries for its stamp's phase those of the stamp's roles.</summary>
    public async Task GrantAsync(Call call, Catalog catalog, IEnumerable<(long Id, LifecycleStamp Stamp)> versions)
    {
        foreach (var phase in versions.GroupBy(version => version.Stamp.Phase))
        {
            var grants = phase.GroupBy(version => version.Stamp, version => version.Id).Select(alike => new EntryGrant
            {
                VersionIds = { alike },
                Phase = phase.Key,
                Entries = { EntriesOf(catalog, alike.Key) },
            });
            await ReplaceAsync(call, phase.Key, grants);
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
        from grant in catalog.StateOf(stamp).PermissionsAt(stamp.AtGate)
        join role in stamp.Roles on grant.Key equals role.Name
        from member in role.Members
        select new AdHocEntry { Principal = member, Permissions = { grant.Value } };

    private async Task ReplaceAsync(Call call, string phase, IEnumerable<EntryGrant> grants) =>
        await new AdHocService.AdHocServiceClient(peers.AsSystem(call))
            .ReplaceEntriesAsync(new() { Owner = new() { Key = "lifecycle", Id = phase }, Grants = { grants } });
}
