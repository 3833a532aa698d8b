namespace Plm.Common.V1;

/// <summary>The names of the permissions that services ask about.</summary>
public static class Permissions
{
    public const string Read = "read";
    public const string Download = "download";
    public const string Modify = "modify";
    public const string ModifyContent = "modify-content";
    public const string ModifyIdentity = "modify-identity";
    public const string Delete = "delete";
    public const string Create = "create";
    public const string CreateByMove = "create-by-move";
    public const string Revise = "revise";
    public const string NewViewVersion = "new-view-version";
    public const string SetState = "set-state";
    public const string ChangeDomain = "change-domain";
    public const string ChangeContext = "change-context";
    public const string Administer = "administer";
    public const string ChangePermissions = "change-permissions";

    public static string[] All =>
    [
        Read, Download, Modify, ModifyContent, ModifyIdentity, Create, CreateByMove, Delete, Revise, NewViewVersion,
        SetState, ChangeDomain, ChangeContext, ChangePermissions, Administer,
    ];
}
