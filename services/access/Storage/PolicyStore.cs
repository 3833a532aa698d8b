using Plm.Access.Model;

namespace Plm.Access.Storage;

/// <summary>The policy's tables. Its one row in "policy" has a new nonce for each revision.</summary>
internal static class PolicyStore
{
    public static Task<Guid> NonceAsync(Session session) => session.ScalarAsync<Guid>($"SELECT nonce FROM policy");

    /// <summary>Gives the nonce, and keeps every other transaction from locking or holding the policy.</summary>
    public static Task<Guid> LockAsync(Session session) =>
        session.ScalarAsync<Guid>($"SELECT nonce FROM policy FOR UPDATE");

    /// <summary>Gives the nonce, and keeps the policy from changing.</summary>
    public static Task<Guid> HoldAsync(Session session) =>
        session.ScalarAsync<Guid>($"SELECT nonce FROM policy FOR SHARE");

    public static async Task<PolicyData> LoadAsync(Session session) => new(
        await session.ScalarAsync<long>($"SELECT revision FROM policy"),
        await NonceAsync(session),
        await session.QueryAsync($"SELECT * FROM users", row => new Account(
            row.Text("name"),
            row.Text("display_name"),
            row.Text("email"),
            row.Text("organization"),
            row.Flag("disabled"))),
        await session.QueryAsync($"SELECT name FROM groups", row => row.Text("name")),
        await session.QueryAsync($"SELECT name FROM organizations", row => row.Text("name")),
        await session.QueryAsync(
            $"SELECT * FROM memberships", row => new Membership(row.Text("group_name"), new(row.Text("member")))),
        await session.QueryAsync(
            $"SELECT * FROM domains", row => new DomainNode(row.Id("id"), row.Id("parent_id"), row.Text("name"))),
        await session.QueryAsync($"SELECT * FROM rules", row => new PolicyRule(
            new RuleScope(row.Id("domain_id"), row.Text("type"), row.Text("state"), new(row.Text("principal"))),
            PermissionSet.ParseMany(row.Text("granted")),
            PermissionSet.ParseMany(row.Text("denied")),
            PermissionSet.ParseMany(row.Text("absolutely_denied")))));

    /// <summary>Writes the difference, and raises the revision.</summary>
    public static async Task SaveAsync(Session session, PolicyData before, PolicyData after)
    {
        await SavePeopleAsync(session, before, after);
        await SaveMembershipsAsync(session, before, after);
        var domains = after.Domains.Except(before.Domains).ToList();
        await session.ExecuteAsync($"""
            INSERT INTO domains
            SELECT * FROM unnest({domains.Column(d => d.Id)}, {domains.Column(d => d.ParentId)},
              {domains.Column(d => d.Name)})
            ON CONFLICT (id) DO UPDATE SET parent_id = excluded.parent_id, name = excluded.name
            """);
        await session.ExecuteAsync($"""
            DELETE FROM rules WHERE (domain_id, type, state, principal) IN
              (SELECT * FROM unnest({Scopes([.. before.Rules.Except(after.Rules)])}))
            """);
        var rules = after.Rules.Except(before.Rules).ToList();
        await session.ExecuteAsync($"""
            INSERT INTO rules SELECT * FROM unnest({Scopes(rules)}, {rules.Column(r => $"{r.Grant}")},
              {rules.Column(r => $"{r.Deny}")}, {rules.Column(r => $"{r.AbsoluteDeny}")})
            """);
        await session.ExecuteAsync($"UPDATE policy SET revision = revision + 1, nonce = gen_random_uuid()");
    }

    private static async Task SavePeopleAsync(Session session, PolicyData before, PolicyData after)
    {
        var users = after.Users.Except(before.Users).ToList();
        await session.ExecuteAsync($"""
            INSERT INTO users
            SELECT * FROM unnest({users.Column(u => u.Name)}, {users.Column(u => u.DisplayName)},
              {users.Column(u => u.Email)}, {users.Column(u => u.Organization)}, {users.Column(u => u.Disabled)})
            ON CONFLICT (name) DO UPDATE SET display_name = excluded.display_name, email = excluded.email,
              organization = excluded.organization, disabled = excluded.disabled
            """);
        await SaveNamesAsync(session, Sql.Of($"groups"), before.Groups, after.Groups, Principal.Group);
        await SaveNamesAsync(
            session, Sql.Of($"organizations"), before.Organizations, after.Organizations, Principal.Organization);
    }

    private static async Task SaveNamesAsync(
        Session session, Sql table, List<string> before, List<string> after, Func<string, Principal> principalOf)
    {
        await session.ExecuteAsync($"INSERT INTO {table} SELECT unnest({after.Except(before).ToArray()})");
        if (before.Except(after).ToArray() is { Length: > 0 } deleted)
        {
            // Otherwise a later namesake would inherit the entries.
            var principals = deleted.Column(name => principalOf(name).Text);
            await session.ExecuteAsync($"DELETE FROM ad_hoc_entries WHERE principal = ANY({principals})");
            await session.ExecuteAsync($"DELETE FROM {table} WHERE name = ANY({deleted})");
        }
    }

    private static async Task SaveMembershipsAsync(Session session, PolicyData before, PolicyData after)
    {
        static Sql Rows(List<Membership> rows) =>
            $"SELECT * FROM unnest({rows.Column(m => m.Group)}, {rows.Column(m => m.Member.Text)})";

        var ended = Rows([.. before.Memberships.Except(after.Memberships)]);
        await session.ExecuteAsync($"DELETE FROM memberships WHERE (group_name, member) IN ({ended})");
        await session.ExecuteAsync(
            $"INSERT INTO memberships {Rows([.. after.Memberships.Except(before.Memberships)])}");
    }

    private static Sql Scopes(List<PolicyRule> rules) => $"""
        {rules.Column(r => r.Scope.DomainId)}, {rules.Column(r => r.Scope.Type)}, {rules.Column(r => r.Scope.State)},
        {rules.Column(r => r.Scope.Principal.Text)}
        """;
}
