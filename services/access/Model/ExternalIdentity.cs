namespace Plm.Access.Model;

/// <summary>A person as the OpenID Connect provider describes them. The email is empty unless it is verified.</summary>
internal sealed record ExternalIdentity(
    string Issuer, string Subject, string Name, string DisplayName, string Email, List<string> Groups)
{
    // People can often choose their own name at a provider, so the name alone proves nothing.
    public bool MayTakeOver(Account existing) => existing.Name != UserDirectory.Admin
        && Email.Length > 0
        && Email.Equals(existing.Email, StringComparison.OrdinalIgnoreCase);

    public Account Refresh(Account account) => account with
    {
        DisplayName = DisplayName.Length > 0 ? DisplayName : account.DisplayName,
        Email = Email.Length > 0 ? Email : account.Email,
    };

    /// <summary>
    /// Gives the user the claimed groups in place of those claimed before. Returns the groups that the user is in only
    /// through the claim.
    /// </summary>
    public string[] Regroup(UserDirectory people, Principal user, string[] claimedBefore)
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
