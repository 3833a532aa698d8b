namespace Plm.Access.Model;

/// <summary>A policy as flat lists, to store, cache and compare.</summary>
internal sealed record PolicyData(
    long Revision,
    Guid Nonce,
    List<Account> Users,
    List<string> Groups,
    List<string> Organizations,
    List<Membership> Memberships,
    List<DomainNode> Domains,
    List<PolicyRule> Rules);

/// <summary>All that a decision rests on but ad hoc entries. Readers share one, so only a copy may be edited.</summary>
internal sealed class Policy(PolicyData data)
{
    private readonly Dictionary<RuleScope, PolicyRule> _rules = data.Rules.ToDictionary(rule => rule.Scope);

    public long Revision { get; } = data.Revision;

    public Guid Nonce { get; } = data.Nonce;

    public UserDirectory People { get; } = new(data.Users, data.Groups, data.Organizations, data.Memberships);

    public DomainTree Domains { get; } = new(data.Domains);

    public IEnumerable<PolicyRule> Rules => _rules.Values;

    public PolicyData ToData() => new(
        Revision,
        Nonce,
        [.. People.Users],
        [.. People.Groups],
        [.. People.Organizations],
        [.. People.Memberships],
        [.. Domains.All],
        [.. Rules]);

    public Policy Copy() => new(ToData());

    public PolicyRule? FindRule(RuleScope scope) => _rules.GetValueOrDefault(scope);

    public PolicyRule Put(PolicyRule rule)
    {
        rule.Validate();
        return _rules[rule.Scope] = rule;
    }

    public void Delete(RuleScope scope) => _rules.Remove(scope);

    /// <summary>Deletes a group or organization.</summary>
    public void Delete(Principal principal)
    {
        var naming = _rules.Keys.FirstOrDefault(scope => (scope.Principal.Excepted ?? scope.Principal) == principal);
        if (naming is not null)
        {
            throw new RefusalException(
                ErrorReason.InUse, $"Cannot delete {principal}: a rule is about {Describe(naming)}.")
            {
                Subject = principal.Text,
                Remedy = "Delete its rules first.",
            };
        }

        People.Remove(principal);
    }

    /// <summary>As in "group:engineers in /parts (type part, state in-work)".</summary>
    public string Describe(RuleScope scope)
    {
        var type = scope.Type.Length > 0 ? $"type {scope.Type}" : "any type";
        var state = scope.State.Length > 0 ? $"state {scope.State}" : "any state";
        return $"{scope.Principal} in {Domains.PathOf(scope.DomainId)} ({type}, {state})";
    }
}
