using Plm.Access.Messages;
using Plm.Access.Model;
using Plm.Access.V1;
using Plm.Platform.Text;

namespace Plm.Access.Configuration;

/// <summary>Makes a policy agree with a file. What the file leaves out stays as it is, unless it is to prune.</summary>
internal sealed class ConfigurationFile(YamlFile file, Policy policy, Vocabulary? vocabulary)
{
    private readonly YamlValue _root = file.Root.WithKeys(
        ["organizations", "users", "groups", "domains", "rules", .. ConfigurationParts.Sections]);
    private readonly UserDirectory _people = policy.People;

    public static void ApplyDefaults(Policy policy) =>
        new ConfigurationFile(YamlFile.AllEmbedded(typeof(Policy).Assembly).Single(), policy, null)
            .Apply(prune: false, new Dictionary<string, long>());

    /// <summary>The principals are those that other services' sections name, with their lines.</summary>
    public void Apply(bool prune, IDictionary<string, long> principals)
    {
        foreach (var organization in _root["organizations"].Items())
        {
            organization.Attempt(() => _people.AddOrganization(organization.Text()));
        }

        var groups = Named("groups", "members");
        groups.ForEach(group => _people.AddGroup(group.Name));
        var users = Named("users", "display_name", "email", "organization", "disabled", "groups");
        users.ForEach(user => ApplyUser(user.Name, user.Fields));
        ApplyMemberships(users, groups);
        foreach (var domain in _root["domains"].Items())
        {
            domain.Attempt(() => policy.Domains.Ensure(domain.Text()));
        }

        foreach (var (principal, line) in principals)
        {
            new YamlValue(file, line, null).Attempt(() => _people.ResolveMember(principal));
        }

        var scopes = ApplyRules();
        file.ThrowIfFaulty();
        if (prune && _root.Has("rules"))
        {
            PruneRules(scopes);
        }

        if (prune && _root.Has("groups"))
        {
            PruneGroups(groups.Select(group => group.Name));
        }

        file.ThrowIfFaulty();
    }

    /// <summary>A section's items, each a name alone or a name with fields.</summary>
    private List<(string Name, YamlValue Fields)> Named(string section, params string[] keys)
    {
        var items = new Dictionary<string, YamlValue>();
        foreach (var item in _root[section].Items())
        {
            var fields = item.IsScalar ? new YamlValue(file, item.Line, null) : item.WithKeys(["name", .. keys]);
            var name = item.IsScalar ? item : item["name"];
            name.Attempt(() =>
            {
                var parsed = Principal.ParseName(name.Text());
                if (!items.TryAdd(parsed, fields))
                {
                    name.Fault($"{parsed} is already listed on line {items[parsed].Line}.");
                }
            });
        }

        return [.. items.Select(item => (item.Key, item.Value))];
    }

    private void ApplyUser(string name, YamlValue fields)
    {
        void Set(string key, Func<Account, YamlValue, Account> change)
        {
            if (fields.Has(key) && _people.FindUser(name) is { } account)
            {
                fields[key].Attempt(() => _people.Put(change(account, fields[key])));
            }
        }

        fields.Attempt(() => _people.Put(_people.FindUser(name) ?? new Account(name)));
        Set("display_name", (account, value) => account with { DisplayName = value.Text() });
        Set("email", (account, value) => account with { Email = value.Text() });
        Set("organization", (account, value) => account with { Organization = value.Text() });
        Set("disabled", (account, value) => account with { Disabled = value.Flag() });
    }

    /// <summary>
    /// A membership may be listed on either side. A side that has a list loses those that neither lists.
    /// </summary>
    private void ApplyMemberships(
        List<(string Name, YamlValue Fields)> users, List<(string Name, YamlValue Fields)> groups)
    {
        var usersWithList = users.Where(user => user.Fields.Has("groups"))
            .Select(user => Principal.User(user.Name))
            .ToHashSet();
        var groupsWithList = groups.Where(group => group.Fields.Has("members")).Select(group => group.Name).ToHashSet();
        foreach (var membership in _people.Memberships.ToList())
        {
            if (usersWithList.Contains(membership.Member) || groupsWithList.Contains(membership.Group))
            {
                _people.Leave(membership);
            }
        }

        foreach (var (user, fields) in users)
        {
            foreach (var group in fields["groups"].Items())
            {
                group.Attempt(() => _people.Join(new(_people.Group(group.Text()), Principal.User(user))));
            }
        }

        foreach (var (group, fields) in groups)
        {
            foreach (var member in fields["members"].Items())
            {
                member.Attempt(() => _people.Join(new(group, _people.Resolve(member.Text()))));
            }
        }
    }

    private HashSet<RuleScope> ApplyRules()
    {
        var lines = new Dictionary<RuleScope, long>();
        foreach (var item in _root["rules"].Items())
        {
            item.WithKeys("domain", "type", "state", "principal", "grant", "deny", "absolute_deny");
            if (ReadRule(item) is not { } rule)
            {
                continue;
            }

            item.Attempt(() => policy.Put(rule));
            if (!lines.TryAdd(rule.Scope, item.Line))
            {
                item.Fault($"line {lines[rule.Scope]} has a rule about the same domain, type, state and principal.");
            }
        }

        return [.. lines.Keys];
    }

    private PolicyRule? ReadRule(YamlValue item)
    {
        // Each value is tried alone first, so that a fault gets its own line and not the rule's.
        List<bool> sound =
        [
            item["domain"].Attempt(() => policy.Domains.Get(item["domain"].Text())),
            item["principal"].Attempt(() => _people.Resolve(item["principal"].Text())),
            item["type"].Attempt(() => vocabulary?.Type(item["type"].Text())),
            item["state"].Attempt(() => vocabulary?.State(item["state"].Text())),
            .. item["grant"].Items().Concat(item["deny"].Items()).Concat(item["absolute_deny"].Items())
                .Select(name => name.Attempt(() => PermissionSet.ParseMany(name.Text()))),
        ];
        var message = new Rule
        {
            Key = new RuleKey
            {
                Domain = item["domain"].Text(),
                Type = item["type"].Text(),
                State = item["state"].Text(),
                Principal = item["principal"].Text(),
            },
            Grant = { item["grant"].Texts() },
            Deny = { item["deny"].Texts() },
            AbsoluteDeny = { item["absolute_deny"].Texts() },
        };
        return sound.Contains(false) ? null : item.Try(() => policy.Parse(message));
    }

    private void PruneRules(HashSet<RuleScope> listed)
    {
        foreach (var scope in policy.Rules.Select(rule => rule.Scope).Except(listed).ToList())
        {
            // No file can foresee the rules that keep users' personal cabinets closed.
            if (!PersonalCabinets.HasDomain(policy.Domains.PathOf(scope.DomainId)))
            {
                policy.Delete(scope);
            }
        }
    }

    /// <summary>A group stays if the file lists it, puts a user in it, or makes it a member of another.</summary>
    private void PruneGroups(IEnumerable<string> listed)
    {
        var joined = _root["users"].Items().Where(user => !user.IsScalar).SelectMany(user => user["groups"].Texts());
        var nested = _root["groups"].Items()
            .Where(group => !group.IsScalar)
            .SelectMany(group => group["members"].Texts())
            .Select(Principal.Parse)
            .Where(member => member.Kind == "group")
            .Select(member => member.Name);
        string[] kept = [.. listed, .. joined.Concat(nested).Select(Principal.ParseName), UserDirectory.Administrators];
        foreach (var group in _people.Groups.Except(kept).ToList())
        {
            _root["groups"].Attempt(() => policy.Delete(Principal.Group(group)));
        }
    }
}
