namespace Plm.Lifecycle.Model;

/// <summary>Who fills each role of one version in one state.</summary>
internal static class RoleResolution
{
    /// <summary>A role can map to this, which the version's owner fills.</summary>
    private const string Owner = "owner";

    public static IEnumerable<Role> Of(Move move, Settings settings)
    {
        var team = settings.Teams.GetValueOrDefault(move.Team) ?? [];
        var containerTeam = settings.ContainerTeams
            .FirstOrDefault(one => NameKey.Same(one.Key, move.Version.Container)).Value ?? [];

        string[]? FromTeam(string? role)
        {
            if (role is not null && team.GetValueOrDefault(role) is [_, ..] members)
            {
                return members;
            }

            return role == Owner ? [$"user:{move.Version.Owner}"] : null;
        }

        IEnumerable<string> Resolve(string role)
        {
            var defined = move.To.Roles.GetValueOrDefault(role);
            var usual = FromTeam(role) ?? FromTeam(defined?.MapsTo) ?? [.. defined?.Members ?? []];
            return usual
                .Union(containerTeam.GetValueOrDefault(role) ?? [])
                .Union(MembersOf(move.Augmented, role) ?? []);
        }

        return move.To.Roles.Keys
            .Union(team.Keys)
            .Union(containerTeam.Keys)
            .Union(move.Augmented.Concat(move.Appointed).Select(role => role.Name))
            .Order(StringComparer.Ordinal)
            .Select(role => new Role { Name = role, Members = { MembersOf(move.Appointed, role) ?? Resolve(role) } });
    }

    public static List<Role> Adding(IEnumerable<Role> roles, Role added) => roles.Append(added)
        .GroupBy(role => role.Name)
        .Select(same => new Role { Name = same.Key, Members = { same.SelectMany(role => role.Members).Distinct() } })
        .ToList();

    private static string[]? MembersOf(IEnumerable<Role> roles, string name) =>
        roles.FirstOrDefault(role => role.Name == name)?.Members.ToArray();
}
