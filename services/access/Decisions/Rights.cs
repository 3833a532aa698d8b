using Plm.Access.Model;
using Plm.Access.V1;

namespace Plm.Access.Decisions;

/// <summary>
/// What the rules give one user on a class of objects, and what ownership and ad hoc entries can add.
/// </summary>
internal readonly record struct Rights(PermissionSet Granted, PermissionSet AsOwner, PermissionSet Barred)
{
    public PermissionSet Plain => Granted - Barred;

    public PermissionSet With(bool owns, PermissionSet adHoc) =>
        (Granted | adHoc | (owns ? AsOwner : default)) - Barred;

    /// <summary>Whether the class alone decides, or what an object of it would need.</summary>
    public ClassVerdict VerdictOn(PermissionSet permission)
    {
        if (Plain.Covers(permission))
        {
            return ClassVerdict.Allowed;
        }

        if (With(owns: true, PermissionSet.None).Covers(permission))
        {
            return ClassVerdict.IfOwnedOrGranted;
        }

        return With(owns: false, PermissionSet.All).Covers(permission) ? ClassVerdict.IfGranted : ClassVerdict.Refused;
    }
}
