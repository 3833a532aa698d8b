using System.Collections.Concurrent;
using Plm.Access.Model;
using Plm.Access.V1;

namespace Plm.Access.Decisions;

/// <summary>Decides under one revision of the policy, and remembers its decisions.</summary>
internal sealed class Evaluator(Policy policy)
{
    private const int Capacity = 200_000;

    private static readonly Principal[] ShippedReaders = [Principal.Group("viewers"), Principal.Group("engineers")];

    private static readonly ObjectClass Directory =
        new() { DomainId = DomainTree.RootId, TypePath = { Insiders.DirectoryType } };

    private readonly ILookup<long, PolicyRule> _rulesByDomain = policy.Rules.ToLookup(rule => rule.Scope.DomainId);
    private readonly ConcurrentDictionary<string, Reach> _reaches = new();
    private readonly ConcurrentDictionary<(string User, ObjectClass Class), Rights> _rights = new();
    private int _remembered;

    public Policy Policy { get; } = policy;

    public bool IsEnabled(string user) => Policy.People.FindUser(user) is { Disabled: false };

    public Reach ReachOf(string user) => _reaches.GetOrAdd(user, name => Policy.People.ReachOf(Principal.User(name)));

    public bool IsAdministrator(string user) =>
        user == UserDirectory.Admin || ReachOf(user).IsIn(Principal.Group(UserDirectory.Administrators));

    /// <summary>
    /// Whether the user may read the directory. The shipped groups may unless a rule about the directory itself denies
    /// it, so that narrowing what they read of the products does not take it from them.
    /// </summary>
    public bool IsInsider(string user)
    {
        if (IsAdministrator(user) || RightsOf(user, Directory).Plain.Covers(PermissionSet.Read))
        {
            return true;
        }

        var reach = ReachOf(user);
        var denying = RulesFor(Directory).Where(rule =>
            rule.Scope.Type == Insiders.DirectoryType && (rule.Deny | rule.AbsoluteDeny).Covers(PermissionSet.Read));
        return ShippedReaders.Any(reach.IsIn) && !denying.Any(rule => reach.IsIn(rule.Scope.Principal));
    }

    public IEnumerable<PolicyRule> RulesFor(ObjectClass objectClass) =>
        RulesOf(objectClass.DomainId).Where(rule => rule.Scope.Fits(objectClass.TypePath, objectClass.State));

    /// <summary>The rules that reach a domain, whatever their types and states.</summary>
    public IEnumerable<PolicyRule> RulesOf(long domainId)
    {
        var chain = Policy.Domains.Chain(domainId).ToList();
        var rules = chain.SelectMany(domain => _rulesByDomain[domain.Id]);
        return CabinetLock.Of(Policy, chain) is { } cabinet ? rules.Select(cabinet.Admit).OfType<PolicyRule>() : rules;
    }

    public Rights RightsOf(string user, ObjectClass objectClass) => _rights.GetOrAdd((user, objectClass), key =>
    {
        var remembered = Interlocked.Increment(ref _remembered);
        if (remembered % Capacity == 0)
        {
            _rights.Clear();
        }

        return Decide(key.User, key.Class);
    });

    public bool Administers(Call call, long domainId) =>
        call.IsService || RightsOf(call.User, new() { DomainId = domainId }).Plain.Covers(PermissionSet.Administer);

    public void RequireAdminister(Call call, long domainId)
    {
        if (!Administers(call, domainId))
        {
            var domain = new Subject { Id = domainId, Type = "domain", Number = Policy.Domains.PathOf(domainId) };
            throw Refuse.NotAuthorized(call.User, Permissions.Administer, domain);
        }
    }

    private Rights Decide(string user, ObjectClass objectClass)
    {
        if (!IsEnabled(user))
        {
            return new(PermissionSet.None, PermissionSet.None, PermissionSet.All);
        }

        var reach = ReachOf(user);
        var rules = RulesFor(objectClass).ToList();
        var own = rules.FindAll(rule => rule.Scope.Principal == Principal.User(user));
        var shared = rules.FindAll(rule => !rule.Scope.Principal.IsUser && reach.IsIn(rule.Scope.Principal));
        var owners = rules.Where(rule => rule.Scope.Principal == Principal.Owner);

        // From the weakest step of the order of precedence to the strongest.
        var granted = Sum(shared, rule => rule.Grant) - Sum(shared, rule => rule.Deny);
        granted = (granted | Sum(own, rule => rule.Grant)) - Sum(own, rule => rule.Deny);
        var barred = Sum(own.Concat(shared), rule => rule.AbsoluteDeny);
        var repair = user == UserDirectory.Admin ? PermissionSet.Administer : PermissionSet.None;
        return new(granted | repair, Sum(owners, rule => rule.Grant), barred - repair);
    }

    private static PermissionSet Sum(IEnumerable<PolicyRule> rules, Func<PolicyRule, PermissionSet> part) =>
        PermissionSet.Union(rules.Select(part));
}
