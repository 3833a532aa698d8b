using Plm.Access.Model;

namespace Plm.Access.Storage;

/// <summary>The user that a person at the provider is here, and the groups that only their claim gave them.</summary>
internal sealed record IdentityLink(string User, string[] ClaimedGroups);

/// <summary>Which person at the OpenID Connect provider is which user.</summary>
internal static class IdentityStore
{
    public static Task<bool> IsLinkedAsync(Session session, string user) =>
        session.ScalarAsync<bool>($"SELECT true FROM external_identities WHERE user_name = {user}");

    /// <summary>Also keeps others from making links until the transaction ends.</summary>
    public static async Task<IdentityLink?> LockAsync(Session session, ExternalIdentity identity)
    {
        await session.LockAsync("external-identities");
        var links = await session.QueryAsync(
            $"SELECT * FROM external_identities WHERE issuer = {identity.Issuer} AND subject = {identity.Subject}",
            row => new IdentityLink(row.Text("user_name"), row.Get<string[]>("claimed_groups")));
        return links.FirstOrDefault();
    }

    public static Task SaveAsync(Session session, ExternalIdentity identity, IdentityLink link) =>
        session.ExecuteAsync($"""
            INSERT INTO external_identities
            VALUES ({identity.Issuer}, {identity.Subject}, {link.User}, {link.ClaimedGroups})
            ON CONFLICT (issuer, subject) DO UPDATE SET claimed_groups = excluded.claimed_groups
            """);
}
