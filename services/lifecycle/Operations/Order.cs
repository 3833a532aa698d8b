namespace Plm.Lifecycle.Operations;

/// <summary>One operation on the life cycles of some versions, from a user or from a workflow's robot.</summary>
internal sealed record Order(string Operation)
{
    /// <summary>The event that each operation leads to.</summary>
    public static IReadOnlyDictionary<string, string> Events { get; } = new Dictionary<string, string>
    {
        ["set-state"] = "state-set",
        ["submit"] = "submitted",
        ["promote"] = "promoted",
        ["demote"] = "demoted",
        ["deny"] = "denied",
        ["drop"] = "dropped",
        ["reassign"] = "reassigned",
        ["augment"] = "augmented",
        ["reteam"] = "reteamed",
    };

    public string State { get; init => field = value.Trim().ToLowerInvariant(); } = "";

    public string Comment { get; init; } = "";

    public bool Recursive { get; init; }

    public bool TerminateProcesses { get; init; }

    public string Lifecycle { get; init; } = "";

    public bool WorkingCopy { get; init; }

    public bool PreserveState { get; init; }

    public string Team { get; init; } = "";

    public Role Role { get; init; } = new();

    /// <summary>The process whose robot gives it, and the phase that the process belongs to, if any.</summary>
    public (long Id, string Phase) Process { get; init; } = (0, "");

    public string Permission => Operation switch
    {
        "submit" => Permissions.Modify,
        "drop" or "reassign" or "augment" or "reteam" => Permissions.Administer,
        _ => Permissions.SetState,
    };
}
