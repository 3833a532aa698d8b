namespace Plm.Access.Model;

/// <summary>What a rule is about. An empty type or state means any.</summary>
internal sealed record RuleScope(long DomainId, string Type, string State, Principal Principal)
{
    public bool Fits(IEnumerable<string> typePath, string state) =>
        (Type.Length == 0 || typePath.Contains(Type)) && (State.Length == 0 || State == state);
}

internal sealed record PolicyRule(RuleScope Scope, PermissionSet Grant, PermissionSet Deny, PermissionSet AbsoluteDeny)
{
    public PolicyRule Plus(PolicyRule? other) => other is null
        ? this
        : new(Scope, Grant | other.Grant, Deny | other.Deny, AbsoluteDeny | other.AbsoluteDeny);

    /// <summary>As in "grant read, download; deny delete".</summary>
    public string Effects()
    {
        (string Verb, PermissionSet Set)[] effects =
            [("grant", Grant), ("deny", Deny), ("absolute deny", AbsoluteDeny)];
        return string.Join("; ", effects.Where(e => e.Set != PermissionSet.None).Select(e => $"{e.Verb} {e.Set}"));
    }

    public void Validate()
    {
        if ((Grant | Deny | AbsoluteDeny) == PermissionSet.None)
        {
            throw Refuse.Invalid("A rule must grant or deny something.");
        }

        if (Scope.Principal == Principal.Owner && (Deny | AbsoluteDeny) != PermissionSet.None)
        {
            throw Refuse.Invalid("A rule for owner can only grant.");
        }

        if (Scope.Principal == Principal.Everyone && AbsoluteDeny != PermissionSet.None)
        {
            throw Refuse.Invalid("An absolute deny cannot name everyone. Use a plain deny, or everyone-except:.");
        }
    }
}
