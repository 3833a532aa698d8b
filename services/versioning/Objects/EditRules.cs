namespace Plm.Versioning.Objects;

/// <summary>What a version's own state forbids, whoever asks.</summary>
internal static class EditRules
{
    /// <summary>Refuses a version that cannot get a new iteration.</summary>
    public static void RequireEditable(this ObjectVersion version, string action)
    {
        if (version.Lifecycle.NeedsRevising)
        {
            var because = version.Lifecycle.Frozen ? $"it is {version.State}" : "it has been released";
            var remedy = action == "delete" ? "" : "Revise it first.";
            throw Refuse.Cannot(ErrorReason.Frozen, action, version, because, remedy);
        }

        version.RequireAtRest(action);
    }

    /// <summary>Refuses a version that a review or a check-out holds.</summary>
    public static void RequireAtRest(this ObjectVersion version, string action)
    {
        if (version.Lifecycle.Locked)
        {
            throw Refuse.Cannot(
                ErrorReason.Locked, action, version, $"it is {version.State}", "Wait for the review to end.");
        }

        version.RequireCheckedIn(action);
    }

    public static void RequireCheckedIn(this ObjectVersion version, string action)
    {
        if (version.CheckedOutBy.Length > 0)
        {
            var because = $"{version.CheckedOutBy} has it checked out";
            throw Refuse.Cannot(
                ErrorReason.CheckedOut, action, version, because, "Check it in, or undo the check-out.");
        }
    }

    public static void RequireWorkingCopy(this ObjectVersion version, string action)
    {
        if (version.WorkingCopy)
        {
            return;
        }

        throw version switch
        {
            { CheckedOutBy.Length: > 0 } => Refuse.Cannot(
                ErrorReason.NotCheckedOut, action, version, $"{version.CheckedOutBy} has it checked out"),
            { Lifecycle.Frozen: true } => Refuse.Cannot(
                ErrorReason.NotCheckedOut, action, version, $"it is {version.State}", "Revise it, then check it out."),
            _ => Refuse.Cannot(
                ErrorReason.NotCheckedOut, action, version, "it is not checked out", "Check it out first."),
        };
    }
}
