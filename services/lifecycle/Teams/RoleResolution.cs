using Plm.Lifecycle.Phases;
using Plm.Lifecycle.Templates;

namespace Plm.Lifecycle.Teams;

/// <summary>Who fills each role of one version in one state.</summary>
internal static class RoleResolution
{
    /// <summary>A role can map to this, which the version's owner fills.</summary>
    private const string Owner = "owner";

    public static IEnumerable<Role> Of(Move move, Settings settings)
    {
        var team = settings.Teams.GetValueOrDefault(move.Team) ?? [];
        var container = settings.ContainerTeams.FirstOrDefault(
            one => NameKey.Of(one.Key) == NameKey.Of(move.Version.Container)).Value
            ?? [];
        string[]? FromTeam(string role) =>
            team.GetValueOrDefault(role) is [_, ..] members
                ? members
                : role == Owner ? [$"user:{move.Version.Owner}"] : null;

        IEnumerable<string> Resolve(string role)
        {
            var own = move.To.Roles.GetValueOrDefault(role);
            var first = FromTeam(role) ?? FromTeam(own?.MapsTo ?? "") ?? [.. own?.Members ?? []];
            return first.Union(container.GetValueOrDefault(role) ?? []).Union(MembersOf(move.Augmented, role) ?? []);
        }

        var names = move.To.Roles.Keys.Union(team.Keys).Union(container.Keys)
            .Union(move.Augmented.Concat(move.Appointed).Select(role => role.Name));
        return names.Order(StringComparer.Ordinal)
            .Select(role => new Role { Name = role, Members = { MembersOf(move.Appointed, role) ?? Resolve(role) } });
    }

    public static List<Role> Adding(IEnumerable<Role> roles, Role added) =>
        [
            .. roles.Append(added).GroupBy(role => role.Name).Select(
                same => new Role { Name = same.Key, Members = { same.SelectMany(role => role.Members).Distinct() } }),
        ];

    private static string[]? MembersOf(IEnumerable<Role> roles, string name) =>
        roles.FirstOrDefault(role => role.Name == name)?.Members.ToArray();
}
