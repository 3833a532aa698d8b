using Plm.Access.V1;
using Plm.Lifecycle.Templates;

namespace Plm.Lifecycle.Phases;

/// <summary>
/// Works out the stamps of a new phase, and writes its team and permissions, which wait for the commit.
/// </summary>
internal sealed class PhasePreparation(Database database, Peers peers)
{
    public static string NewPhase() => Guid.CreateVersion7().ToString("N");

    public static EntryOwner OwnerOf(string phase) => new() { Key = "lifecycle", Id = phase };

    /// <summary>The roles that were given, and the state's defaults for the rest.</summary>
    public static List<Role> TeamOf(StateDefinition state, IEnumerable<Role> given) =>
        [.. given.UnionBy(
            state.Roles.Select(role => new Role { Name = role.Key, Members = { role.Value } }), r => r.Name)];

    public async Task<List<StampChange>> PrepareAsync(
        Call call, List<Move> moves, IReadOnlyList<Role> team, bool dryRun)
    {
        var phase = NewPhase();
        if (!dryRun)
        {
            foreach (var role in team)
            {
                await database.WriteAsync(call, session =>
                    session.ExecuteAsync($"INSERT INTO teams VALUES ({phase}, {role.Name}, {role.Members.ToArray()})"));
            }

            // All that moves together shares one team, so a notice's default approvers also see its results.
            var everyone = moves.Select(move => move.To)
                .Distinct().Aggregate(team, (roles, state) => TeamOf(state, roles));
            foreach (var alike in moves.GroupBy(move => move.To, move => move.Version))
            {
                await GrantAsync(call, phase, alike.Key, alike, everyone);
            }
        }

        return moves.ConvertAll(move => new StampChange
        {
            VersionId = move.Version.Id,
            Etag = move.Version.Etag,
            Lifecycle = move.Template.Stamp(move.To, phase, move.Version.Lifecycle),
        });
    }

    private async Task GrantAsync(
        Call call, string phase, StateDefinition state, IEnumerable<ObjectVersion> versions, IEnumerable<Role> team)
    {
        var entries = team.Where(role => state.Permissions.ContainsKey(role.Name))
            .SelectMany(role => role.Members, (role, member) =>
                new AdHocEntry { Principal = member, Permissions = { state.Permissions[role.Name] } })
            .ToList();
        if (entries.Count > 0)
        {
            await new AdHocService.AdHocServiceClient(peers.AsSystem(call)).AddEntriesAsync(new()
            {
                Objects = { versions.Select(version => ObjectRef.ToVersion(version.Id)) },
                Entries = { entries },
                Owner = OwnerOf(phase),
                Phase = phase,
            });
        }
    }
}
