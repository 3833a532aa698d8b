using Plm.Versioning.Storage;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Editing;

/// <summary>Refuses a write to locked versions that another user's enforced reservation covers.</summary>
internal sealed class ReservationCheck(AccessGate gate)
{
    public async Task RequireUnreservedAsync(Session session, List<Version> versions)
    {
        var holds = await ReservationStore.EnforcedByOthersAsync(session, versions);
        await RequireOverriddenAsync(session, versions, holds);
    }

    /// <summary>The same for a workflow's write, which a reservation may let through.</summary>
    public async Task RequireOpenToWorkflowAsync(Session session, List<Version> versions)
    {
        var holds = await ReservationStore.EnforcedByOthersAsync(session, versions);
        await RequireOverriddenAsync(session, versions, holds.FindAll(hold => !hold.WorkflowOverride));
    }

    private async Task RequireOverriddenAsync(Session session, List<Version> versions, List<Hold> holds)
    {
        var blocked = holds
            .Join(versions, hold => hold.Slot.MasterId, version => version.MasterId, (hold, version) => (hold, version))
            .ToList();
        if (blocked.Count == 0)
        {
            return;
        }

        var administers = await gate.AllowsUserAsync(
            session.Call, Permissions.Administer, blocked, one => Governed.TargetOf(one.version));
        foreach (var ((hold, version), isAdministrator) in blocked.Zip(administers))
        {
            if (!(hold.AdminOverride && isAdministrator))
            {
                throw version.Cannot(ErrorReason.Reserved, "change", hold.Describe());
            }
        }
    }
}
