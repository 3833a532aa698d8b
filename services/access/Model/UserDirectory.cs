using Plm.Platform.Text;

namespace Plm.Access.Model;

internal sealed record Account(
    string Name, string DisplayName = "", string Email = "", string Organization = "", bool Disabled = false);

internal sealed record Membership(string Group, Principal Member);

/// <summary>Users, groups and organizations, and the rules for changing them.</summary>
internal sealed class UserDirectory(
    IEnumerable<Account> users,
    IEnumerable<string> groups,
    IEnumerable<string> organizations,
    IEnumerable<Membership> memberships)
{
    public const string Admin = "admin";
    public const string Administrators = "administrators";

    private readonly Dictionary<string, Account> _users = users.ToDictionary(user => user.Name);
    private readonly SortedSet<string> _groups = new(groups, StringComparer.Ordinal);
    private readonly SortedSet<string> _organizations = new(organizations, StringComparer.Ordinal);
    private readonly Dictionary<Principal, SortedSet<string>> _groupsOf = memberships
        .GroupBy(membership => membership.Member, membership => membership.Group)
        .ToDictionary(member => member.Key, member => new SortedSet<string>(member, StringComparer.Ordinal));

    public IEnumerable<Account> Users => _users.Values.OrderBy(user => user.Name, StringComparer.Ordinal);

    public IReadOnlySet<string> Groups => _groups;

    public IReadOnlySet<string> Organizations => _organizations;

    public IEnumerable<Membership> Memberships =>
        _groupsOf.SelectMany(member => member.Value.Select(group => new Membership(group, member.Key)));

    public Account? FindUser(string name) => _users.GetValueOrDefault(name);

    public Account User(string name) => FindUser(Principal.ParseName(name)) ?? throw Refuse.NotFound("user", name);

    public IEnumerable<string> GroupsOf(Principal member) => _groupsOf.GetValueOrDefault(member) ?? [];

    public ILookup<string, string> MembersByGroup() => Memberships
        .OrderBy(membership => membership.Member.Text, StringComparer.Ordinal)
        .ToLookup(membership => membership.Group, membership => membership.Member.Text);

    public Reach ReachOf(Principal principal) => new(principal, DirectlyIn);

    /// <summary>Parses a principal, and refuses one that names nobody.</summary>
    public Principal Resolve(string text)
    {
        var principal = Principal.Parse(text);
        var named = principal.Excepted ?? principal;
        var exists = named.Kind switch
        {
            "user" => _users.ContainsKey(named.Name),
            "group" => _groups.Contains(named.Name),
            "org" => _organizations.Contains(named.Name),
            _ => true,
        };
        if (!exists)
        {
            var kind = named.Kind == "org" ? "organization" : named.Kind;
            throw Refuse.NotFound(kind, named.Name);
        }

        return principal;
    }

    /// <summary>A principal that can fill a role.</summary>
    public Principal ResolveMember(string text)
    {
        var principal = Resolve(text);
        return principal.IsNamedOrEveryone
            ? principal
            : throw Refuse.Field("a role's member", "a user, group, organization or everyone", text);
    }

    public string Group(string name) => Resolve($"group:{Principal.ParseName(name)}").Name;

    public string Organization(string name) => Resolve($"org:{Principal.ParseName(name)}").Name;

    /// <summary>Creates or replaces a user.</summary>
    public Account Put(Account user)
    {
        var name = Principal.ParseName(user.Name);
        if (name == Call.SystemUser || (name == Admin && user.Disabled))
        {
            var obstacle = name == Admin ? "cannot be disabled" : "is how the system signs its own work";
            throw new RefusalException(ErrorReason.InUse, $"The user {name} {obstacle}.") { Subject = name };
        }

        return _users[name] = new Account(
            name,
            user.DisplayName.Length > 0 ? Names.Label("the display name", user.DisplayName) : "",
            user.Email.Length > 0 ? ParseEmail(user.Email) : "",
            user.Organization.Length > 0 ? Organization(user.Organization) : "",
            user.Disabled);
    }

    public bool AddGroup(string name) => _groups.Add(Principal.ParseName(name));

    public bool AddOrganization(string name) => _organizations.Add(Principal.ParseName(name));

    public void Join(Membership membership)
    {
        var (group, member) = membership;
        if (!member.IsNamed)
        {
            throw Refuse.Field("a member", "user:NAME, group:NAME or org:NAME", member.Text);
        }

        var above = ReachOf(Principal.Group(group));
        if (above.IsIn(member))
        {
            var path = string.Join(" is in ", above.PathTo(member).Prepend(member).Select(step => step.Name));
            throw new RefusalException(ErrorReason.Cycle, $"The group {member.Name} would contain itself: {path}.");
        }

        _groupsOf.TryAdd(member, new(StringComparer.Ordinal));
        _groupsOf[member].Add(group);
    }

    public void Leave(Membership membership) =>
        _groupsOf.GetValueOrDefault(membership.Member)?.Remove(membership.Group);

    public void SetGroups(Principal member, IEnumerable<string> names)
    {
        _groupsOf.Remove(member);
        foreach (var name in names)
        {
            Join(new(Group(name), member));
        }
    }

    /// <summary>Forgets a group or organization that no rule names.</summary>
    public void Remove(Principal principal)
    {
        if (principal == Principal.Group(Administrators))
        {
            throw new RefusalException(ErrorReason.InUse, $"Cannot delete {principal}: it is built in.");
        }

        var isGroup = principal.Kind == "group";
        if (!isGroup && Users.Any(user => user.Organization == principal.Name))
        {
            throw new RefusalException(ErrorReason.InUse, $"Cannot delete {principal}: it has users.");
        }

        var names = isGroup ? _groups : _organizations;
        names.Remove(principal.Name);
        _groupsOf.Remove(principal);
        foreach (var membership in Memberships.Where(m => Principal.Group(m.Group) == principal).ToList())
        {
            Leave(membership);
        }
    }

    private static string ParseEmail(string text) => System.Net.Mail.MailAddress.TryCreate(text, out var address)
        ? Names.Label("the email", address.Address)
        : throw Refuse.Field("the email", "an address such as ana@example.com", text);

    private IEnumerable<Principal> DirectlyIn(Principal member)
    {
        var direct = GroupsOf(member).Select(Principal.Group);
        return member.IsUser && FindUser(member.Name) is { Organization.Length: > 0 } user
            ? direct.Append(Principal.Organization(user.Organization))
            : direct;
    }
}
