using Plm.Versioning.Storage;

namespace Plm.Versioning.Editing;

/// <summary>Edits the lines of a working copy.</summary>
internal sealed class LineEditor(
    Finder finder, Locker locker, AccessGate gate, CycleCheck cycles, WorkingCopies copies, NumberReader numbers)
{
    /// <summary>Returns the parent and its lines afterwards.</summary>
    public async Task<(Version Parent, Line[] Lines)> EditAsync(
        Session session, VersionRef reference, IReadOnlyList<LineChange> changes)
    {
        var addsUses = changes.Any(change => change.AddsUse);
        if (addsUses)
        {
            await StructureLock.TakeAsync(session);
        }

        var parent = await locker.LockOneAsync(session, reference);
        parent.RequireOpenForEdits("edit");
        await gate.RequireAsync(session.Call, Permissions.Modify, [parent]);

        // Parts are looked for in the parent's sandbox first.
        VersionRef BesideParent(VersionRef part) => part with { Sandbox = parent.Sandbox?.Text ?? "" };
        var parts = await finder.GetAsync(session, changes.SelectMany(change => change.Parts).Column(BesideParent));
        parts.Named.ForEach(parent.RequireReaches);

        var stored = await LinesOfAsync(session, parent);
        var comparesSubstitutes = changes.Any(change => change is { Action: LineAction.Remove, Seen: not null });
        var substitutes = comparesSubstitutes ? stored.SelectMany(line => line.Substitutes.Ids) : [];
        var editing = new LineEditing(parent, part => parts[BesideParent(part)])
        {
            Numbers = await numbers.OfAsync(session, substitutes),
        };
        var lines = editing.Apply(stored, changes);

        await copies.EditAsync(session, [parent], open => LineStore.ReplaceAsync(session, open, [lines]));
        if (addsUses)
        {
            await cycles.VerifyAsync(session, [parent]);
        }

        var edited = (await VersionStore.ReloadAsync(session, [parent], session.Call.User))[0];
        return (edited, await LinesOfAsync(session, edited));
    }

    private static async Task<Line[]> LinesOfAsync(Session session, Version parent) =>
        (await LineStore.LoadAsync(session, [parent]))[parent.IterationId];
}
