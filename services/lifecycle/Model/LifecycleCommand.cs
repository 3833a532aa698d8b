namespace Plm.Lifecycle.Model;

/// <summary>
/// One operation on the life cycles of some versions, from a user or from a workflow's robot. The operation is one of
/// <see cref="CommitCauses"/>.
/// </summary>
internal sealed record LifecycleCommand(string Operation)
{
    /// <summary>The target, in its normal form. Null when none is given.</summary>
    public string? State { get; init => field = Optional.Text(value?.Trim().ToLowerInvariant()); }

    public string? Comment { get; init => field = Optional.Text(value); }

    public bool Recursive { get; init; }

    public bool TerminateProcesses { get; init; }

    /// <summary>The processes of the phase that is left go on.</summary>
    public bool KeepProcesses { get; init; }

    /// <summary>A re-teaming also takes the roles of running processes.</summary>
    public bool AddProcessRoles { get; init; }

    /// <summary>The name of the life cycle to reassign to.</summary>
    public string Lifecycle { get; init => field = value.Trim(); } = "";

    public bool WorkingCopy { get; init; }

    public bool PreserveState { get; init; }

    public string? Team { get; init => field = Optional.Text(value?.Trim()); }

    /// <summary>The role to augment, with the members to add.</summary>
    public Role Role { get; init; } = new();

    /// <summary>The process whose robot gives the command.</summary>
    public long? ProcessId { get; init; }

    /// <summary>The phase that this process belongs to, which the versions must still be in.</summary>
    public string? ProcessPhase { get; init; }

    public string Permission => Operation switch
    {
        CommitCauses.Submit => Permissions.Modify,
        CommitCauses.Drop or CommitCauses.Reassign => Permissions.Administer,
        CommitCauses.Augment or CommitCauses.Reteam => Permissions.Administer,
        _ => Permissions.SetState,
    };

    /// <summary>Only the teams change.</summary>
    public bool KeepsPhases => Operation is CommitCauses.Augment or CommitCauses.Reteam;

    /// <summary>Setting the state that a version has does nothing, unless that ends a gate or processes.</summary>
    public bool LeavesAsItIs(ObjectVersion version) =>
        Operation == CommitCauses.SetState && version.State == State && !version.Lifecycle.AtGate
        && !TerminateProcesses;
}
