namespace Plm.Access.Model;

/// <summary>
/// The rule that closes a personal cabinet to all but its keeper. It denies them as a group, which a grant to a user by
/// name outweighs. That is meant for a grant on the cabinet, and not for one on the root, so those stop here.
/// </summary>
internal sealed record CabinetLock(Principal Keeper, PermissionSet Denied)
{
    /// <summary>Null unless the chain, from a domain up to the root, leads through a closed cabinet.</summary>
    public static CabinetLock? Of(Policy policy, List<DomainNode> chain)
    {
        if (chain is not [.., var cabinet, var parent, _] || !PersonalCabinets.HasDomain($"/{parent.Name}/"))
        {
            return null;
        }

        var keeper = Principal.User(cabinet.Name.ToLowerInvariant());
        var closing = policy.FindRule(new(cabinet.Id, Type: "", State: "", Principal.EveryoneExcept(keeper)));
        return closing is null ? null : new(keeper, closing.Deny);
    }

    /// <summary>What is left of a rule inside the cabinet, or null for nothing.</summary>
    public PolicyRule? Admit(PolicyRule rule)
    {
        if (rule.Scope is not { DomainId: DomainTree.RootId, Principal.IsUser: true } || rule.Scope.Principal == Keeper)
        {
            return rule;
        }

        var left = rule with { Grant = rule.Grant - Denied };
        return (left.Grant | left.Deny | left.AbsoluteDeny) == PermissionSet.None ? null : left;
    }
}
