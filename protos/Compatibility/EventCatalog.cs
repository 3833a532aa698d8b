using System.ComponentModel;

namespace Plm.Common.V1;

/// <summary>Kept for older programs. A copy of the workflow service's BuiltInNames.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class EventCatalog
{
    /// <summary>The events whose subjects are versions, each as service.event.</summary>
    public static IReadOnlyList<string> AboutVersions { get; } =
    [
        .. Of(
            "versioning",
            "created revised view-version-created checked-out modified checked-in check-out-undone superseded"),
        .. Of("versioning", "merged rolled-back rolled-up renamed deleted phase-changed effectivity-changed moved"),
        .. Of("versioning", "domain-changed reserved unreserved shared unshared checked-out-to-sandbox"),
        .. Of("versioning", "checked-in-from-sandbox team-changed indicators-changed relabeled set-aside"),
        .. Of("versioning", "handed-over retyped"),
        .. Of("lifecycle", "state-changed state-set submitted voted promoted demoted denied dropped reassigned"),
        .. Of("lifecycle", "augmented reteamed signed"),
        .. Of("change", "linked unlinked released"),
    ];

    /// <summary>The actions, each with the events that it can give besides "done".</summary>
    public static IReadOnlyDictionary<string, string[]> Actions { get; } = Of(
        "lifecycle", "submit vote promote demote deny drop set-state reassign augment reteam restore reject-request")
        .Concat(Of("change", "rework"))
        .Select(name => (Name: name, Events: Array.Empty<string>()))
        .Append((Name: "lifecycle.promote-request", Events: ["refused"]))
        .Append((Name: "change.release", Events: ["refused"]))
        .ToDictionary(action => action.Name, action => action.Events);

    private static IEnumerable<string> Of(string service, string names) =>
        names.Split(' ').Select(name => $"{service}.{name}");
}
