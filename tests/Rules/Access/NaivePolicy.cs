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
    string Domain, string[] Types, string State, string Owner, List<(string Principal, string Permission)> Entries);

/// <summary>
/// The order of precedence as it is written, over plain lists and with no cache. A ~ starts every name.
/// </summary>
public sealed class NaivePolicy(Random random)
{
    public static readonly string[] Users = ["~u0", "~u1", "~u2"];
    public static readonly string[] Groups = ["~g0", "~g1", "~g2"];
    public static readonly string[] Domains = ["/~d", "/~d/a", "/~d/a/x", "/~d/b"];
    public static readonly string[] Permissions = ["read", "modify"];
    public static readonly string[][] TypePaths = [["part"], ["change-item", "change-notice"]];

    private static readonly string[] Named =
        [.. Users.Select(user => $"user:{user}"), .. Groups.Select(group => $"group:{group}")];

    public List<NaiveRule> Rules { get; } = [];

    public HashSet<(string Group, string Member)> Memberships { get; } = [];

    public T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    public string DrawNamed() => Pick(Named);

    public NaiveRule DrawRule()
    {
        var principal = Pick(
            DrawNamed(), DrawNamed(), DrawNamed(), "everyone", "owner", $"everyone-except:{DrawNamed()}");
        var effect = principal switch
        {
            "owner" => "grant",
            "everyone" => Pick("grant", "deny"),
            _ => Pick("grant", "grant", "grant", "deny", "deny", "absolute"),
        };
        return new(
            Pick(Domains),
            Pick("", "", "part", "change-item"),
            Pick("", "", "in-work", "released"),
            principal,
            effect,
            Pick("read", "modify", "all"));
    }

    /// <summary>A group only ever joins one with a lower number, so there is no cycle.</summary>
    public (string Group, string Member) DrawMembership()
    {
        var group = random.Next(Groups.Length);
        return (Groups[group], Pick([.. Named[..Users.Length], .. Named[(Users.Length + group + 1)..]]));
    }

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
