using Plm.Access.People;
using Plm.Access.Policies;

namespace Plm.Access.SignIn;

/// <summary>A person as the OpenID Connect provider describes them. The email is empty unless it is verified.</summary>
internal sealed record ExternalIdentity(
    string Issuer, string Subject, string Name, string DisplayName, string Email, List<string> Groups)
{
    public static Task<bool> IsLinkedAsync(Session session, string user) =>
        session.ScalarAsync<bool>($"SELECT true FROM external_identities WHERE user_name = {user}");

    /// <summary>
    /// Finds or creates the user, and gives them the claimed groups in place of those claimed before.
    /// </summary>
    public async Task<Account> AdmitAsync(Session session, PolicyEditor editor)
    {
        await session.LockAsync("external-identities");
        var links = await session.QueryAsync(
            $"SELECT * FROM external_identities WHERE issuer = {Issuer} AND subject = {Subject}",
            row => (User: row.Text("user_name"), Groups: row.Get<string[]>("claimed_groups")));
        var (name, claimed) = links.Count > 0 ? links[0] : (Principal.ParseName(Name), []);
        var nameIsLinked = await IsLinkedAsync(session, name);
        var account = new Account(name);
        await editor.EditAsync(session, (policy, _) =>
        {
            var existing = policy.People.FindUser(name);
            if (links.Count == 0 && existing is not null && (nameIsLinked || !MayTakeOver(existing)))
            {
                throw new RefusalException(ErrorReason.NotSignedIn, $"The user {name} already belongs to someone else.")
                {
                    Remedy = "If it is yours, ask an administrator to set its email to the provider's.",
                };
            }

            account = policy.People.Put(Refresh(existing ?? account));
            claimed = Regroup(policy.People, Principal.User(name), claimed);
        });
        await session.ExecuteAsync($"""
            INSERT INTO external_identities VALUES ({Issuer}, {Subject}, {name}, {claimed})
            ON CONFLICT (issuer, subject) DO UPDATE SET claimed_groups = excluded.claimed_groups
            """);
        return account;
    }

    // People can often choose their own name at a provider, so the name alone proves nothing.
    private bool MayTakeOver(Account existing) => existing.Name != UserDirectory.Admin
        && Email.Length > 0
        && Email.Equals(existing.Email, StringComparison.OrdinalIgnoreCase);

    private Account Refresh(Account account) => account with
    {
        DisplayName = DisplayName.Length > 0 ? DisplayName : account.DisplayName,
        Email = Email.Length > 0 ? Email : account.Email,
    };

    /// <summary>Returns the groups that the user is in only through the claim.</summary>
    private string[] Regroup(UserDirectory people, Principal user, string[] claimedBefore)
    {
        Array.ForEach(claimedBefore, group => people.Leave(new(group, user)));
        var claimed = Groups.Select(group => group.TrimStart('/').ToLowerInvariant())
            .Where(people.Groups.Contains)
            .Except(people.GroupsOf(user))
            .ToArray();
        Array.ForEach(claimed, group => people.Join(new(group, user)));
        return claimed;
    }
}
