using Plm.Access.V1;
using Plm.Platform.Text;

namespace Plm.Platform.Remote;

/// <summary>Asks access who is meant.</summary>
public static class People
{
    /// <summary>The same roles, each with the enabled users that its principals stand for.</summary>
    public static async Task<IReadOnlyList<Role>> ExpandAsync(this Peers peers, Call call, IEnumerable<Role> roles) =>
        (await new DecisionService.DecisionServiceClient(peers.AsSystem(call))
            .ExpandPrincipalsAsync(new() { Roles = { roles } })).Roles;

    /// <summary>The enabled users that each of some principals stands for.</summary>
    public static async Task<Dictionary<string, string[]>> UsersOfAsync(
        this Peers peers, Call call, IEnumerable<string> principals)
    {
        var asked = principals.Distinct().Select(one => new Role { Name = one, Members = { one } }).ToList();
        var expanded = asked.Count > 0 ? await peers.ExpandAsync(call, asked) : [];
        return expanded.ToDictionary(role => role.Name, role => role.Members.ToArray());
    }

    /// <summary>Users' names in their normal form. Refuses one who is unknown or disabled.</summary>
    public static async Task<List<string>> RequireUsersAsync(this Peers peers, Call call, IEnumerable<string> given)
    {
        var names = given.Select(name => name.Trim().ToLowerInvariant()).Distinct().ToList();
        var enabled = await peers.ExpandAsync(call, [new() { Members = { names.Select(name => $"user:{name}") } }]);
        if (names.Except(enabled[0].Members).FirstOrDefault() is { } unknown)
        {
            throw Refuse.NotFound("enabled user", unknown);
        }

        return names;
    }

    /// <summary>
    /// Principals in their normal form, where a bare name is a user's. Refuses one that does not exist.
    /// </summary>
    public static async Task<string[]> RequirePrincipalsAsync(this Peers peers, Call call, IEnumerable<string> given)
    {
        var principals = given.Select(NormalizePrincipal).Distinct().ToArray();
        await new DecisionService.DecisionServiceClient(peers.AsSystem(call))
            .ExpandPrincipalsAsync(new() { Roles = { new Role { Members = { principals } } }, Strict = true });
        return principals;
    }

    /// <summary>Leaves lists of principals in a configuration file for access to check.</summary>
    public static void NotePrincipals(this ApplyPartResponse answer, params IEnumerable<YamlValue> lists)
    {
        foreach (var item in lists.SelectMany(list => list.Items()))
        {
            answer.Principals.TryAdd(item.Text(), item.Line);
        }
    }

    private static string NormalizePrincipal(string given)
    {
        var text = string.Join(':', given.Split(':', StringSplitOptions.TrimEntries)).ToLowerInvariant();
        return text.Contains(':') || text == "everyone" ? text : $"user:{text}";
    }
}
