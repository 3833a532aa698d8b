namespace Plm.Workflow.Templates;

/// <summary>The names that templates may use for what our own services tell and do.</summary>
internal static class BuiltInNames
{
    /// <summary>The events whose subjects are versions, each as service.event.</summary>
    public static IReadOnlyList<string> VersionEvents { get; } =
    [
        .. Qualified(
            "versioning",
            "created", "revised", "view-version-created", "checked-out", "modified", "checked-in", "check-out-undone",
            "superseded", "merged", "rolled-back", "rolled-up", "renamed", "deleted", "phase-changed",
            "effectivity-changed", "moved", "domain-changed", "reserved", "unreserved", "shared", "unshared",
            "checked-out-to-sandbox", "checked-in-from-sandbox", "team-changed", "indicators-changed", "relabeled",
            "set-aside", "handed-over", "retyped"),
        .. Qualified(
            "lifecycle",
            "state-changed", "state-set", "submitted", "voted", "promoted", "demoted", "denied", "dropped",
            "reassigned", "augmented", "reteamed", "signed"),
        .. Qualified("change", "linked", "unlinked", "released"),
    ];

    /// <summary>The actions, each with the events that it can give besides "done".</summary>
    public static IReadOnlyDictionary<string, string[]> Actions { get; } = new Dictionary<string, string[]>
    {
        ["lifecycle.submit"] = [],
        ["lifecycle.vote"] = [],
        ["lifecycle.promote"] = [],
        ["lifecycle.demote"] = [],
        ["lifecycle.deny"] = [],
        ["lifecycle.drop"] = [],
        ["lifecycle.set-state"] = [],
        ["lifecycle.reassign"] = [],
        ["lifecycle.augment"] = [],
        ["lifecycle.reteam"] = [],
        ["lifecycle.restore"] = [],
        ["lifecycle.reject-request"] = [],
        ["change.rework"] = [],
        ["lifecycle.promote-request"] = ["refused"],
        ["change.release"] = ["refused"],
    };

    private static IEnumerable<string> Qualified(string service, params string[] names) =>
        names.Select(name => $"{service}.{name}");
}
