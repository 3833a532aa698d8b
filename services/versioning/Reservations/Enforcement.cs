namespace Plm.Versioning.Reservations;

internal sealed class Enforcement(AccessGate gate)
{
    /// <summary>Refuses a write to locked versions that another user's enforced reservation covers.</summary>
    public async Task RequireUnreservedAsync(Session session, List<ObjectVersion> versions, bool byWorkflow = false)
    {
        var holds = await ReservationStore.LiveAsync(
            session,
            $"enforced AND holder <> {session.Call.User} AND master_id = ANY({versions.Column(v => v.MasterId)})");
        var blocked = holds.Where(hold => !(byWorkflow && hold.WorkflowOverride))
            .Join(versions, hold => hold.Slot.MasterId, version => version.MasterId, (hold, version) => (hold, version))
            .ToList();
        if (blocked.Count == 0)
        {
            return;
        }

        var administers = await gate.AllowsUserAsync(
            session.Call, Permissions.Administer, blocked.ConvertAll(one => one.version));
        foreach (var (hold, version) in blocked.Where((one, index) => !(one.hold.AdminOverride && administers[index])))
        {
            throw Refuse.Cannot(ErrorReason.Reserved, "change", version, hold.Describe());
        }
    }
}
