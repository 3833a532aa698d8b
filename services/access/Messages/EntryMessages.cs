using Plm.Access.Model;
using Plm.Access.V1;
using Plm.Platform.Text;

namespace Plm.Access.Messages;

/// <summary>Ad hoc entries to and from their messages.</summary>
internal static class EntryMessages
{
    public static Grantor ParseOwner(EntryOwner? owner) => new(
        owner is { Key.Length: > 0 } ? owner.Key : Entry.UserKey,
        owner is { Id.Length: > 0 } ? Names.Label("the owner's id", owner.Id) : "");

    /// <summary>One entry for each principal, with all the permissions that the messages give that principal.</summary>
    public static List<Entry> Parse(IEnumerable<AdHocEntry> messages, Grantor owner)
    {
        var entries = new List<Entry>();
        foreach (var same in messages.GroupBy(message => Principal.Parse(message.Principal)))
        {
            if (!same.Key.IsNamedOrEveryone)
            {
                throw Refuse.Field("an entry's principal", "a user, group, organization or everyone", same.Key.Text);
            }

            var permissions = PermissionSet.ParseMany(same.SelectMany(message => message.Permissions));
            entries.Add(new Entry(same.Key, permissions, owner.Key, owner.Id));
        }

        return entries;
    }

    public static AdHocEntry ToMessage(this Entry entry) => new()
    {
        Principal = entry.Principal.Text,
        Permissions = { entry.Permissions.Names() },
        Owner = new EntryOwner { Key = entry.OwnerKey, Id = entry.OwnerId },
    };
}
