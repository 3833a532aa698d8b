using CsCheck;

namespace Plm.Tests.Access;

/// <summary>Policies and objects over a few names, so that rules often meet. A ~ starts every name.</summary>
public static class RandomPolicy
{
    public static readonly string[] Users = ["~u0", "~u1", "~u2"];
    public static readonly string[] Groups = ["~g0", "~g1", "~g2"];
    public static readonly string[] Domains = ["/~d", "/~d/a", "/~d/a/x", "/~d/b"];
    public static readonly string[] States = ["in-work", "released", "open"];
    public static readonly string[][] TypePaths = [["part"], ["change-item", "change-notice"]];

    private static readonly string[] Named =
        [.. Users.Select(user => $"user:{user}"), .. Groups.Select(group => $"group:{group}")];

    public static Gen<NaiveRule> Rules { get; } =
        from domain in Gen.OneOf(Domains)
        from type in Gen.OneOf("", "", "part", "change-item")
        from state in Gen.OneOf("", "", "in-work", "released")
        from principal in Gen.Frequency<string>(
            (3, Gen.OneOf(Named)),
            (2, Gen.OneOf("everyone", "owner")),
            (1, Gen.OneOf(Named).Select(named => $"everyone-except:{named}")))
        from effect in EffectsFor(principal)
        from permission in Gen.OneOf("read", "modify", "all")
        select new NaiveRule(domain, type, state, principal, effect, permission);

    /// <summary>A group only ever joins one with a lower number, so there is no cycle.</summary>
    public static Gen<(string Group, string Member)> Memberships { get; } =
        from index in Gen.Int[0, Groups.Length - 1]
        from member in Gen.OneOf<string>([.. Named[..Users.Length], .. Named[(Users.Length + index + 1)..]])
        select (Groups[index], member);

    public static Gen<NaivePolicy> Policies { get; } = Gen.Select(
        Rules.List[0, 24], Memberships.List[0, 8], (rules, memberships) => new NaivePolicy(rules, [.. memberships]));

    public static Gen<NaiveObject> Objects { get; } = Gen.Select(
        Gen.OneOf(Domains),
        Gen.OneOf(TypePaths),
        Gen.OneOf(States),
        Gen.OneOf(Users),
        Gen.OneOf(Named),
        (domain, types, state, owner, reader) => new NaiveObject(domain, types, state, owner, [(reader, "read")]));

    private static Gen<string> EffectsFor(string principal) => principal switch
    {
        "owner" => Gen.Const("grant"),
        "everyone" => Gen.OneOf("grant", "deny"),
        _ => Gen.OneOf("grant", "grant", "grant", "deny", "deny", "absolute"),
    };
}
