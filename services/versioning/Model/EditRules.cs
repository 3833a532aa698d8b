namespace Plm.Versioning.Model;

/// <summary>What a version's own state forbids, whoever asks.</summary>
internal static class EditRules
{
    public const string AwaitReview = "Wait for the review to end.";

    /// <summary>As in "Cannot check out GEAR-12 B: it is released. Revise it first."</summary>
    public static RefusalException Cannot(
        this VersionSummary version, ErrorReason reason, string action, string because, string remedy = "") =>
        Refuse.Cannot(reason, action, version.Label, because, remedy);

    /// <summary>Refuses a version that cannot get a new iteration.</summary>
    public static void RequireEditable(this Version version, string action)
    {
        version.RequireNotSetAside(action);
        version.RequireChangeable(action, remedyIfFrozen: "Revise it first.");
    }

    public static void RequireNotSetAside(this Version version, string action)
    {
        if (version.IsSetAside)
        {
            throw version.Cannot(
                ErrorReason.Frozen, action, "it has been set aside", "Add this revision to a notice to go on from it.");
        }
    }

    /// <summary>Refuses to carry edits that nobody has approved into a version that others could release.</summary>
    public static void RequireNoDraft(this Version version, string action)
    {
        version.RequireNotSetAside(action);
        if (version.IsOpenDraft)
        {
            throw version.Cannot(
                ErrorReason.InUse,
                action,
                "it is the draft of an open notice",
                $"Add {version.Number} to another notice, which then gets a draft of its own.");
        }
    }

    public static void RequireDeletable(this Version version) =>
        version.RequireChangeable("delete", remedyIfFrozen: "");

    /// <summary>Refuses a version that a review or a check-out holds.</summary>
    public static void RequireAtRest(this Version version, string action)
    {
        version.RequireUnlocked(action);
        version.RequireCheckedIn(action);
    }

    public static void RequireUnlocked(this Version version, string action)
    {
        version.RequireNotAtGate(action);
        if (version.Lifecycle.IsLocked)
        {
            throw version.Cannot(ErrorReason.Locked, action, $"it is {version.State}", AwaitReview);
        }
    }

    public static void RequireNotAtGate(this Version version, string action)
    {
        if (version.Lifecycle.IsAtGate)
        {
            throw version.Cannot(ErrorReason.Locked, action, "it is at a gate", AwaitReview);
        }
    }

    public static void RequireCheckedIn(this Version version, string action)
    {
        if (version.CheckedOutBy is { } holder)
        {
            throw version.Cannot(
                ErrorReason.CheckedOut, action, $"{holder} has it checked out", "Check it in, or undo the check-out.");
        }
    }

    /// <summary>A sandbox's copy needs no check-out: each edit of it is then an iteration.</summary>
    public static bool IsEditedInPlace(this Version version) => version is { IsInSandbox: true, CheckedOutBy: null };

    /// <summary>Refuses all but the caller's working copy, and a sandbox's copy that is edited in place.</summary>
    public static void RequireOpenForEdits(this Version version, string action)
    {
        if (!version.IsEditedInPlace())
        {
            version.RequireWorkingCopy(action);
        }
    }

    public static void RequireWorkingCopy(this Version version, string action)
    {
        if (version.IsWorkingCopy)
        {
            return;
        }

        if (version.CheckedOutBy is { } holder)
        {
            throw version.Cannot(ErrorReason.NotCheckedOut, action, $"{holder} has it checked out");
        }

        version.RequireNotAtGate(action);
        if (version.Lifecycle.IsFrozen)
        {
            throw version.Cannot(
                ErrorReason.NotCheckedOut, action, $"it is {version.State}", "Revise it, then check it out.");
        }

        if (version.Lifecycle.IsLocked)
        {
            throw version.Cannot(ErrorReason.NotCheckedOut, action, $"it is {version.State}", AwaitReview);
        }

        throw version.Cannot(ErrorReason.NotCheckedOut, action, "it is not checked out", "Check it out first.");
    }

    /// <summary>Refuses what is only done to the enterprise's own versions.</summary>
    public static void RequireOutsideSandbox(this VersionSummary version, string action)
    {
        if (version.IsInSandbox)
        {
            throw version.Cannot(ErrorReason.WrongState, action, "it is in a sandbox", "Check it in first.");
        }
    }

    /// <summary>Refuses a line or link that would lead from outside a sandbox into it.</summary>
    public static void RequireReaches(this Version owner, Version target)
    {
        if (target.IsTerminal || (target.IsInSandbox && target.Sandbox != owner.Sandbox))
        {
            throw Refuse.Invalid($"{owner.Label} cannot use {target.Label}, which only that sandbox has.");
        }
    }

    /// <summary>Refuses a write to a version that is not the one which the reference had in mind.</summary>
    public static void RequireWritableAs(this Version version, VersionRef reference)
    {
        if (reference.Sandbox.Length > 0 && !version.IsInSandbox)
        {
            throw version.Cannot(
                ErrorReason.NotCheckedOut, "change", $"it is not checked out to the sandbox {reference.Sandbox}");
        }

        if (version.IsTerminal)
        {
            throw version.Cannot(ErrorReason.Frozen, "change", "it has been checked in from there");
        }

        if (reference.Etag.Length > 0)
        {
            version.RequireEtag(reference.Etag);
        }
    }

    public static void RequireEtag(this Version version, string etag)
    {
        if (version.Etag != etag)
        {
            throw Refuse.Stale(version.Label, expected: etag, found: version.Etag);
        }
    }

    private static void RequireChangeable(this Version version, string action, string remedyIfFrozen)
    {
        if (version.Lifecycle.NeedsRevising)
        {
            var because = version.Lifecycle.IsFrozen ? $"it is {version.State}" : "it has been released";
            throw version.Cannot(ErrorReason.Frozen, action, because, remedyIfFrozen);
        }

        version.RequireAtRest(action);
        if (version.HasSandboxCopies)
        {
            throw version.Cannot(
                ErrorReason.CheckedOut, action, "it is checked out to a sandbox", "Work on it in a sandbox too.");
        }
    }
}
