using Plm.Access.Model;
using Plm.Access.Storage;

namespace Plm.Access.SignIn;

/// <summary>Lets in the people for whom the OpenID Connect provider has vouched.</summary>
internal sealed class ExternalUsers(PolicyEditor editor)
{
    /// <summary>Finds or creates the user, and brings their name, email and claimed groups up to date.</summary>
    public async Task<Account> AdmitAsync(Session session, ExternalIdentity identity)
    {
        var link = await IdentityStore.LockAsync(session, identity);
        var name = link?.User ?? Principal.ParseName(identity.Name);
        var nameIsLinked = await IdentityStore.IsLinkedAsync(session, name);
        var account = new Account(name);
        var claimedGroups = link?.ClaimedGroups ?? [];
        await editor.EditAsync(session, (policy, _) =>
        {
            var existing = policy.People.FindUser(name);
            if (link is null && existing is not null && (nameIsLinked || !identity.MayTakeOver(existing)))
            {
                throw new RefusalException(ErrorReason.NotSignedIn, $"The user {name} already belongs to someone else.")
                {
                    Remedy = "If it is yours, ask an administrator to set its email to the provider's.",
                };
            }

            account = policy.People.Put(identity.Refresh(existing ?? account));
            claimedGroups = identity.Regroup(policy.People, Principal.User(name), claimedGroups);
        });
        await IdentityStore.SaveAsync(session, identity, new IdentityLink(name, claimedGroups));
        return account;
    }
}
