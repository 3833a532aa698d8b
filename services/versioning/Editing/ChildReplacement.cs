using Plm.Versioning.Storage;

namespace Plm.Versioning.Editing;

/// <summary>
/// Swaps one part for another in many parents, as child and as substitute. Each parent gets a new iteration, and the
/// lines keep all else.
/// </summary>
internal sealed class ChildReplacement(
    Finder finder, Locker locker, AccessGate gate, CycleCheck cycles, WorkingCopies copies)
{
    public async Task<List<Version>> ReplaceAsync(
        Session session, VersionRef[] parentReferences, VersionRef child, VersionRef replacement, string note)
    {
        await StructureLock.TakeAsync(session);
        var parents = (await locker.LockAsync(session, parentReferences)).Named;
        var old = await finder.GetOneAsync(session, child);
        var next = await finder.GetOneAsync(session, replacement);
        if (old.IdentityId == next.IdentityId || !next.Type.IsPart)
        {
            throw Refuse.Invalid("The replacement must be another part.");
        }

        foreach (var parent in parents)
        {
            parent.RequireReaches(next);
            parent.RequireAtRest("edit");
        }

        // A trial may name what is frozen, since whoever asks is about to revise it.
        var editable = parents.FindAll(parent => !(session.IsDryRun && parent.Lifecycle.NeedsRevising));
        editable.ForEach(parent => parent.RequireEditable("edit"));
        await gate.RequireAsync(session.Call, Permissions.Modify, editable);

        var stored = await LineStore.LoadAsync(session, parents);
        var swapped = parents.ConvertAll(parent => Swap(parent, stored[parent.IterationId], old, next));

        await LineStore.ReplaceAsync(session, await WorkingCopies.OpenAsync(session, parents), swapped);
        await cycles.VerifyAsync(session, parents);
        await copies.CheckInAsync(session, editable, note);
        return editable;
    }

    private static Line[] Swap(Version parent, Line[] lines, Version old, Version next)
    {
        if (!lines.Any(line => line.Parts.Contains(old.IdentityId)))
        {
            throw new RefusalException(ErrorReason.NotFound, $"{parent.Label} has no line for {old.Number}.");
        }

        return lines.Column(line => LineEditing.Replace(line, old.IdentityId, next.IdentityId));
    }
}
