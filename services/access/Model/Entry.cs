namespace Plm.Access.Model;

/// <summary>A grant on one version, managed only by its owner.</summary>
internal sealed record Entry(Principal Principal, PermissionSet Permissions, string OwnerKey, string OwnerId)
{
    public const string UserKey = "user";

    public bool BelongsTo(Grantor owner) => OwnerKey == owner.Key && (owner.IsAnyWithKey || OwnerId == owner.Id);
}

/// <summary>Who owns entries: users, or one of a service's things, such as a process.</summary>
internal sealed record Grantor(string Key, string Id)
{
    /// <summary>Without an id, it stands for all the owners with its key.</summary>
    public bool IsAnyWithKey => Id.Length == 0;
}
