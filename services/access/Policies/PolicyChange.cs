using Plm.Access.People;

namespace Plm.Access.Policies;

/// <summary>
/// One difference between two policies. A thing that is new has no "before", and one deleted no "after".
/// </summary>
internal sealed record PolicyChange(string Type, string Name, string? Before, string? After)
{
    public string EventName => Before is null ? "created" : After is null ? "deleted" : "modified";

    public static List<PolicyChange> Between(Policy before, Policy after)
    {
        var (old, current) = (FactsOf(before), FactsOf(after));
        return
        [
            .. from key in old.Keys.Union(current.Keys)
               let was = old.GetValueOrDefault(key)
               let now = current.GetValueOrDefault(key)
               where was?.Value != now?.Value
               let name = (now ?? was).Name
               orderby key.Type, name
               select new PolicyChange(key.Type, name, was?.Value, now?.Value),
        ];
    }

    public Subject ToSubject() => new()
    {
        Type = Type,
        Number = Name,
        Details = { ["before"] = Before ?? "", ["after"] = After ?? "" },
    };

    public override string ToString() => (Before, After) switch
    {
        (null, _) => $"+ {Type} {Name}: {After}".TrimEnd(':', ' '),
        (_, null) => $"- {Type} {Name}: {Before}".TrimEnd(':', ' '),
        _ => $"~ {Type} {Name}: ({Before}) -> ({After})",
    };

    private static Dictionary<(string Type, object Identity), Fact> FactsOf(Policy policy)
    {
        var facts = new Dictionary<(string, object), Fact>();
        void Add<T>(string type, IEnumerable<T> things, Func<T, object> identity, Func<T, Fact> fact)
        {
            foreach (var thing in things)
            {
                facts[(type, identity(thing))] = fact(thing);
            }
        }

        var tree = policy.Domains;
        Add("organization", policy.People.Organizations, name => name, name => new(name, ""));
        Add("group", policy.People.Groups, name => name, name => new(name, ""));
        Add("user", policy.People.Users, user => user.Name, user => new(user.Name, Describe(user)));
        Add("membership", policy.People.Memberships, m => m, m => new($"{m.Member} in {m.Group}", ""));
        Add("domain", tree.All, node => node.Id, node => new(tree.PathOf(node.Id), $"in {tree.PathOf(node.ParentId)}"));
        Add("rule", policy.Rules, rule => rule.Scope, rule => new(policy.Describe(rule.Scope), rule.Effects()));
        return facts;
    }

    private static string Describe(Account user)
    {
        (string Label, string Value)[] fields =
            [("name ", user.DisplayName), ("email ", user.Email), ("of ", user.Organization), ("", user.Disabled
                ? "disabled"
                : "")];
        return string.Join(
            ", ", fields.Where(field => field.Value.Length > 0).Select(field => field.Label + field.Value));
    }

    private sealed record Fact(string Name, string Value);
}
