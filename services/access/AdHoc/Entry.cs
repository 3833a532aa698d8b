using Plm.Access.People;
using Plm.Access.Rules;
using Plm.Access.V1;

namespace Plm.Access.AdHoc;

/// <summary>A grant on one version, managed only by its owner.</summary>
internal sealed record Entry(Principal Principal, PermissionSet Permissions, string OwnerKey, string OwnerId)
{
    public const string UserKey = "user";

    /// <summary>An empty id stands for all the owners with that key.</summary>
    public bool BelongsTo(EntryOwner owner) => OwnerKey == owner.Key && (owner.Id.Length == 0 || OwnerId == owner.Id);

    public AdHocEntry ToMessage() => new()
    {
        Principal = Principal.Text,
        Permissions = { Permissions.Names() },
        Owner = new EntryOwner { Key = OwnerKey, Id = OwnerId },
    };
}
