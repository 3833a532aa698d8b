using Plm.Access.Model;
using Plm.Access.V1;

namespace Plm.Access.Messages;

/// <summary>Rules to and from their messages.</summary>
internal static class RuleMessages
{
    /// <summary>Here an empty path does not stand for the root, where a slip would touch everything.</summary>
    public static DomainNode ParseDomain(this Policy policy, string path) =>
        path.Length > 0 ? policy.Domains.Get(path) : throw Refuse.Field("the domain", "a path", "");

    /// <summary>Without a vocabulary, any type and state pass, as they must to find a rule that exists.</summary>
    public static RuleScope Parse(this Policy policy, RuleKey? key, Vocabulary? vocabulary = null)
    {
        key ??= new RuleKey();
        return new(
            policy.ParseDomain(key.Domain).Id,
            vocabulary?.Type(key.Type) ?? key.Type.Trim().ToLowerInvariant(),
            vocabulary?.State(key.State) ?? key.State.Trim().ToLowerInvariant(),
            policy.People.Resolve(key.Principal));
    }

    public static PolicyRule Parse(this Policy policy, Rule? rule, Vocabulary? vocabulary = null) => new(
        policy.Parse(rule?.Key, vocabulary),
        PermissionSet.ParseMany(rule!.Grant),
        PermissionSet.ParseMany(rule.Deny),
        PermissionSet.ParseMany(rule.AbsoluteDeny));

    public static Rule ToMessage(this Policy policy, PolicyRule rule) => new()
    {
        Key = new RuleKey
        {
            Domain = policy.Domains.PathOf(rule.Scope.DomainId),
            Type = rule.Scope.Type,
            State = rule.Scope.State,
            Principal = rule.Scope.Principal.Text,
        },
        Grant = { rule.Grant.Names() },
        Deny = { rule.Deny.Names() },
        AbsoluteDeny = { rule.AbsoluteDeny.Names() },
        Etag = $"{rule.Grant.Bits:x}-{rule.Deny.Bits:x}-{rule.AbsoluteDeny.Bits:x}",
    };

    public static string SortKey(Rule rule) =>
        $"{rule.Key.Domain}\n{rule.Key.Principal}\n{rule.Key.Type}\n{rule.Key.State}";

    public static ObjectClass Parse(this Policy policy, Selector? selector, Vocabulary vocabulary) => new()
    {
        DomainId = policy.Domains.Get(selector?.Domain ?? "").Id,
        TypePath = { vocabulary.PathOf(vocabulary.Type(selector?.Type ?? "")) },
        State = vocabulary.State(selector?.State ?? ""),
    };
}
