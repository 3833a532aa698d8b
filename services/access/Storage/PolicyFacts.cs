using Plm.Access.Model;
using Plm.Platform.Events;

namespace Plm.Access.Storage;

internal static class PolicyFacts
{
    /// <summary>All that a policy holds, in the words of its differences and events.</summary>
    public static List<Fact> Facts(this Policy policy) =>
    [
        .. policy.People.Organizations.Select(name => new Fact("organization", name)),
        .. policy.People.Groups.Select(name => new Fact("group", name)),
        .. policy.People.Users.Select(user => new Fact("user", user.Name, Describe(user))),
        .. policy.People.Memberships.Select(one => new Fact("membership", $"{one.Member} in {one.Group}")),
        .. policy.Domains.All.Select(node =>
            new Fact("domain", policy.Domains.PathOf(node.Id), $"in {policy.Domains.PathOf(node.ParentId)}", node.Id)),
        .. policy.Rules.Select(rule => new Fact("rule", policy.Describe(rule.Scope), rule.Effects(), rule.Scope)),
    ];

    /// <summary>A domain is known by its id, so its facts are the same under a new name.</summary>
    public static IEnumerable<Alteration> RenamedSince(this Policy policy, Policy before) =>
        from old in before.Domains.All
        let name = policy.Domains[old.Id].Name
        where name != old.Name
        select new Alteration("domain", policy.Domains.PathOf(old.Id), $"called {old.Name}", $"called {name}");

    private static string Describe(Account user)
    {
        (string Label, string Value)[] fields =
        [
            ("name ", user.DisplayName),
            ("email ", user.Email),
            ("of ", user.Organization),
            ("", user.Disabled ? "disabled" : ""),
        ];
        return string.Join(", ", fields.Where(one => one.Value.Length > 0).Select(one => one.Label + one.Value));
    }
}
