using Plm.Versioning.Iterations;
using Plm.Versioning.Objects;
using Plm.Versioning.V1;

namespace Plm.Versioning.Structures;

/// <summary>
/// Swaps one child for another in many parents, each of which gets a new iteration. The lines keep all else.
/// </summary>
internal sealed class ChildReplacement(Finder finder, AccessGate gate, CycleCheck cycles, WorkingCopies copies)
{
    public async Task<List<ObjectVersion>> ReplaceAsync(Session session, ReplaceChildRequest request)
    {
        await CycleCheck.TakeTurnAsync(session);
        var parents = (await finder.LockAsync(session, request.Parents)).Named;
        var old = await finder.ReadOneAsync(session, request.Child);
        var next = await finder.ReadOneAsync(session, request.Replacement);
        if (old.IdentityId == next.IdentityId || !next.TypePath.Contains("part"))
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
        var lines = await LineStore.LoadAsync(session, parents.Select(parent => parent.IterationId));
        if (parents.Find(
            parent => lines[parent.IterationId].All(line => line.ChildId != old.IdentityId)) is { } stranger)
        {
            throw new RefusalException(ErrorReason.NotFound, $"{stranger.Label} has no line for {old.Number}.");
        }

        BomLine Swap(BomLine line) =>
            line.ChildId != old.IdentityId
                ? line
                : line with
                {
                    ChildId = next.IdentityId,
                    Substitutes = IdSet.Of(line.Substitutes.Ids.Except([next.IdentityId])),
                };

        var opened = await WorkingCopies.OpenAsync(session, parents);
        await LineStore.ReplaceAsync(
            session,
            [
                .. parents.Zip(
                    opened, (parent, copy) => (copy.IterationId, lines[parent.IterationId].Select(Swap).ToList())),
            ]);
        await cycles.VerifyAsync(session, parents);
        await copies.KeepAsync(session, editable, request.Note, "checked-in");
        return await finder.AnswerAsync(session, editable);
    }
}
