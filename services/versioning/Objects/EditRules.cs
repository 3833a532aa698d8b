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
        if (version.Sandboxed)
        {
            throw Refuse.Cannot(
                ErrorReason.CheckedOut,
                action,
                version,
                "it is checked out to a sandbox",
                "Work on it in a sandbox too.");
        }
    }

    /// <summary>Refuses what is only done to the enterprise's own versions.</summary>
    public static void RequireOutsideSandbox(this ObjectVersion version, string action)
    {
        if (version.Sandbox.Length > 0)
        {
            throw Refuse.Cannot(ErrorReason.WrongState, action, version, "it is in a sandbox", "Check it in first.");
        }
    }

    /// <summary>Refuses a line or link that would lead from outside a sandbox into it.</summary>
    public static void RequireReaches(this ObjectVersion owner, ObjectVersion target)
    {
        if (target.Terminal || (target.Sandbox.Length > 0 && target.Sandbox != owner.Sandbox))
        {
            throw Refuse.Invalid($"{owner.Label} cannot use {target.Label}, which only that sandbox has.");
        }
    }

    /// <summary>A sandbox's copy needs no check-out: each edit of it is then an iteration.</summary>
    public static bool IsEditedInPlace(this ObjectVersion version) =>
        version is { Sandbox.Length: > 0, CheckedOutBy: "" };

    /// <summary>Refuses a version that a review or a check-out holds.</summary>
    public static void RequireAtRest(this ObjectVersion version, string action)
    {
        if (version.Lifecycle.Locked)
        {
            throw Refuse.Cannot(
                ErrorReason.Locked, action, version,
                $"it is {(version.Lifecycle.AtGate ? "at a gate" : version.State)}", "Wait for the review to end.");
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

    public static void RequireWorkingCopy(this ObjectVersion version, string action, bool inPlace = true)
    {
        if (version.WorkingCopy || (inPlace && version.IsEditedInPlace()))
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
