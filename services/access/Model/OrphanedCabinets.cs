namespace Plm.Access.Model;

/// <summary>A personal cabinet whose user is disabled, by its folder's path and its domain.</summary>
internal sealed record OrphanedCabinet(string User, long DomainId)
{
    public string Path => $"/@{User}";
}

/// <summary>Who can get at what disabled users have left in their personal cabinets.</summary>
internal static class OrphanedCabinets
{
    /// <summary>Enough to look through a cabinet, and to move things out.</summary>
    private static readonly PermissionSet Clearing =
        PermissionSet.ParseMany(Permissions.Read, Permissions.Download, Permissions.ChangeContext);

    /// <summary>Those that a rule opens to this user, and to no other who is enabled.</summary>
    public static List<OrphanedCabinet> KeptBy(Policy policy, string user)
    {
        var readers = policy.Rules
            .Where(rule => rule.Scope.Principal.IsUser && rule.Grant.Covers(PermissionSet.Read))
            .ToLookup(rule => rule.Scope.DomainId, rule => rule.Scope.Principal.Name);
        return
        [
            .. from account in policy.People.Users
               where account.Disabled
               let place = policy.Domains.Walk(PersonalCabinets.DomainOf(account.Name))
               where place.Missing.Length == 0
               let names = readers[place.Nearest.Id]
               where names.Contains(user) && names.All(name => name == user || policy.People.User(name).Disabled)
               select new OrphanedCabinet(account.Name, place.Nearest.Id),
        ];
    }

    /// <summary>The cabinet's own user keeps their rule, in case they come back.</summary>
    public static void HandOver(Policy policy, OrphanedCabinet cabinet, string user, string successor)
    {
        if (user != cabinet.User)
        {
            policy.Delete(ScopeOf(cabinet, user));
        }

        var scope = ScopeOf(cabinet, successor);
        var opening = new PolicyRule(scope, Clearing, PermissionSet.None, PermissionSet.None);
        policy.Put(opening.Plus(policy.FindRule(scope)));
    }

    private static RuleScope ScopeOf(OrphanedCabinet cabinet, string user) =>
        new(cabinet.DomainId, Type: "", State: "", Principal.User(user));
}
