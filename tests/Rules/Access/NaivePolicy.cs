using Plm.Access.V1;

namespace Plm.Tests.Access;

public sealed record NaiveRule(
    string Domain, string Type, string State, string Principal, string Effect, string Permission)
{
    public Rule ToMessage(Func<string, string> name)
    {
        var message = new Rule
        {
            Key = new() { Domain = name(Domain), Type = Type, State = State, Principal = name(Principal) },
        };
        (Effect switch { "grant" => message.Grant, "deny" => message.Deny, _ => message.AbsoluteDeny }).Add(Permission);
        return message;
    }
}

public sealed record NaiveObject(
    string Domain, string[] Types, string State, string Owner, List<(string Principal, string Permission)> Entries)
{
    public override string ToString() => $"{Types[^1]} in {Domain}, {State}, of {Owner}, {string.Join(' ', Entries)}";
}

/// <summary>The order of precedence as it is written, over plain lists and with no cache.</summary>
public sealed record NaivePolicy(List<NaiveRule> Rules, HashSet<(string Group, string Member)> Memberships)
{
    public override string ToString() => $"{string.Join('\n', Rules)}\n{string.Join(' ', Memberships)}\n";

    public bool Allows(string user, string permission, NaiveObject target)
    {
        bool IsIn(string principal) => principal == $"user:{user}"
            || Memberships.Any(one => $"group:{one.Group}" == principal && IsIn(one.Member));
        bool IsInGroup(string principal) => principal.Split(':', 2) switch
        {
            ["everyone"] => true,
            ["everyone-except", var excepted] => !IsIn(excepted),
            ["group", _] => IsIn(principal),
            _ => false,
        };
        bool Has(string effect, Func<string, bool> principal) => Rules.Any(rule =>
            $"{target.Domain}/".StartsWith($"{rule.Domain}/", StringComparison.Ordinal)
            && (rule.Type == "" || target.Types.Contains(rule.Type))
            && (rule.State == "" || rule.State == target.State)
            && (rule.Permission == "all" || rule.Permission == permission)
            && rule.Effect == effect
            && principal(rule.Principal));

        (bool Matches, bool Allows)[] steps =
        [
            (Has("absolute", principal => principal == $"user:{user}" || IsInGroup(principal)), false),
            (target.Entries.Any(entry => entry.Permission == permission && IsIn(entry.Principal)), true),
            (target.Owner == user && Has("grant", principal => principal == "owner"), true),
            (Has("deny", principal => principal == $"user:{user}"), false),
            (Has("grant", principal => principal == $"user:{user}"), true),
            (Has("deny", IsInGroup), false),
            (Has("grant", IsInGroup), true),
        ];
        return steps.FirstOrDefault(step => step.Matches).Allows;
    }
}
