namespace Plm.Lifecycle.Model;

/// <summary>Who fills each role of one version in one state.</summary>
internal static class RoleResolution
{
    /// <summary>A role can map to this, which the version's owner fills.</summary>
    private const string Owner = "owner";

    public static IEnumerable<Role> Of(Move move, Settings settings)
    {
        var usual = Explain(move, settings).Concat(move.Kept).ToLookup(one => one.Role, one => one.Principal);
        return NamesOf(move, settings)
            .Union(move.Appointed.Select(role => role.Name))
            .Order(StringComparer.Ordinal)
            .Select(role => new Role
            {
                Name = role,
                Members = { MembersOf(move.Appointed, role) ?? usual[role].Distinct() },
            });
    }

    /// <summary>The usual members of every role, each with what puts them there.</summary>
    public static IEnumerable<Reviewer> Explain(Move move, Settings settings)
    {
        var container = move.Version.ContainerKey();
        foreach (var role in NamesOf(move, settings))
        {
            var fromTeam = FromTeam(move.To, settings, move.Team, role);
            Reviewer[] members =
            [
                .. fromTeam.Count > 0 ? fromTeam : FromLifecycle(move, role),
                .. FromContainer(settings, container, role, $"the team of {move.Version.Container}"),
                .. Reviewers.Of(role, MembersOf(move.Augmented, role) ?? [], ReviewerSource.Added, Reviewers.Added),
            ];
            foreach (var member in members)
            {
                yield return member;
            }
        }
    }

    /// <summary>A team template's members of a role, or else of the role that it maps to.</summary>
    public static List<Reviewer> FromTeam(StateDefinition state, Settings settings, string name, string role)
    {
        var team = settings.Teams.GetValueOrDefault(name) ?? [];
        var members = team.GetValueOrDefault(role) ?? [];
        if (members.Length == 0 && role != Owner && state.Roles.GetValueOrDefault(role)?.MapsTo is { } mapped)
        {
            members = team.GetValueOrDefault(mapped) ?? [];
        }

        return Reviewers.Of(role, members, ReviewerSource.Team, $"the team {name}");
    }

    public static List<Reviewer> FromContainer(Settings settings, string container, string role, string reason) =>
        Reviewers.Of(
            role, TeamOf(settings, container).GetValueOrDefault(role) ?? [], ReviewerSource.Container, reason);

    public static List<Reviewer> FromLifecycle(Move move, string role)
    {
        var defined = move.To.Roles.GetValueOrDefault(role);
        if (role == Owner || defined?.MapsTo == Owner)
        {
            return Reviewers.Of(role, [$"user:{move.Version.Owner}"], ReviewerSource.Default, "its owner");
        }

        return Reviewers.Of(role, defined?.Members ?? [], ReviewerSource.Default, "the life cycle's default");
    }

    public static List<Role> Adding(IEnumerable<Role> roles, Role added) => roles.Append(added)
        .GroupBy(role => role.Name)
        .Select(same => new Role { Name = same.Key, Members = { same.SelectMany(role => role.Members).Distinct() } })
        .ToList();

    private static IEnumerable<string> NamesOf(Move move, Settings settings) => move.To.Roles.Keys
        .Union((settings.Teams.GetValueOrDefault(move.Team) ?? []).Keys)
        .Union(TeamOf(settings, move.Version.ContainerKey()).Keys)
        .Union(move.Augmented.Select(role => role.Name));

    private static SortedDictionary<string, string[]> TeamOf(Settings settings, string container) =>
        settings.ContainerTeams.FirstOrDefault(one => NameKey.Same(one.Key, container)).Value ?? [];

    private static string[]? MembersOf(IEnumerable<Role> roles, string name) =>
        roles.FirstOrDefault(role => role.Name == name)?.Members.ToArray();
}
