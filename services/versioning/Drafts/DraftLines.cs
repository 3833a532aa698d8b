using Plm.Versioning.Editing;
using Plm.Versioning.Storage;

namespace Plm.Versioning.Drafts;

/// <summary>Takes an assembly under a notice and edits its draft, in one transaction.</summary>
internal sealed class DraftLines(
    Finder finder,
    Locker locker,
    NoticeFinder notices,
    AccessGate gate,
    Drafting drafting,
    LineEditor editor,
    WorkingCopies copies,
    NoticeResults results)
{
    /// <summary>Returns the draft and its lines afterwards.</summary>
    public async Task<(Version Parent, Line[] Lines)> EditAsync(
        Session session,
        VersionRef parent,
        IReadOnlyList<LineChange> changes,
        Common.V1.Effectivity? units,
        Action<string> warn)
    {
        if (parent.Change.Length == 0)
        {
            throw Refuse.Invalid("An effectivity needs a change notice.");
        }

        var planned = await results.NormalizeAsync(session.Call, units);
        await StructureLock.TakeAsync(session);
        var (item, notice) = await LockOpenAsync(session, parent.Change);
        var start = (await locker.LockObjectsAsync(session, [parent])).Named;
        var draft = (await drafting.OpenAsync(session, notice, start, warn))[0];
        if (!draft.IsWorkingCopy)
        {
            draft.RequireEditable("edit");
            await WorkingCopies.OpenAsync(session, [draft]);
        }

        var (_, lines) = await editor.EditAsync(session, VersionRef.To(draft.Id), changes);
        if (!draft.IsWorkingCopy)
        {
            // The note is for every reader of the part, who may not be one of the notice.
            await copies.CheckInAsync(session, [draft], "Edited under a change notice");
        }

        var newParts = await Drafting.MarkAsync(session, notice, await LockNewPartsAsync(session, changes));
        var edited = (await VersionStore.ReloadAsync(session, [draft], session.Call.User))[0];
        await results.RecordAsync(
            session, new(item, notice, [edited], newParts) { Planned = planned, KeepsPlans = true });
        return (edited, lines);
    }

    /// <summary>The notice or task that is named, and the notice itself.</summary>
    private async Task<(Version Item, Version Notice)> LockOpenAsync(Session session, string number)
    {
        var item = await locker.LockOneAsync(session, VersionRef.To(new PartNumber(number)));
        var noticeId = await notices.NoticeOfAsync(session.Call, item);
        var masterIds = await MasterStore.LockAsync(session, [VersionRef.To(noticeId)]);
        var notice = (await VersionStore.LoadAsync(session, masterIds)).Single(version => version.Id == noticeId);
        foreach (var (governing, calledAs) in new[] { (item, "it"), (notice, "its notice") })
        {
            if (governing.Lifecycle.IsFrozen || governing.Lifecycle.IsLocked)
            {
                var hindrance = governing.Lifecycle.IsAtGate ? "at a gate" : governing.State.Text;
                throw Refuse.Cannot(
                    ErrorReason.WrongState, "edit under", item.Number.Text, $"{calledAs} is {hindrance}", "");
            }
        }

        await gate.RequireAsync(session.Call, Permissions.Modify, [item]);
        return (item, notice);
    }

    /// <summary>The children and substitutes that come in, were never released, and are free for the caller.</summary>
    private async Task<List<Version>> LockNewPartsAsync(Session session, IReadOnlyList<LineChange> changes)
    {
        var added = changes.SelectMany(change => change.AddedParts).ToList();
        await MasterStore.LockAsync(session, added);
        var found = await finder.GetAsync(session, added);
        var free = found.Named.FindAll(part =>
            part is { NoticeId: null, IsSetAside: false, Lifecycle.IsLocked: false }
            && !found.Revisions[part.MasterId].Any(version => version.Lifecycle.NeedsRevising));
        var allowed = await gate.AllowsAsync(session.Call, Permissions.Modify, free);
        return [.. free.Where((_, index) => allowed[index])];
    }
}
