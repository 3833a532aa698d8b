using Plm.Platform.Events;
using Plm.Platform.Hooks;
using Plm.Versioning.Storage;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Editing;

/// <summary>Deletes versions, and an object with its last one. The rows stay, for questions about the past.</summary>
internal sealed class Deletion(Finder finder, Locker locker, AccessGate gate, Guards guards)
{
    public async Task<List<Version>> DeleteVersionsAsync(Session session, VersionRef[] references)
    {
        // Nothing may start to use an object while it is being deleted.
        await StructureLock.TakeAsync(session);
        var found = await locker.LockAsync(session, references);
        return await DeleteAsync(session, found, found.Named);
    }

    /// <summary>Deletes all revisions of the objects.</summary>
    public async Task<List<Version>> DeleteObjectsAsync(Session session, VersionRef[] references)
    {
        await StructureLock.TakeAsync(session);
        var found = await locker.LockObjectsAsync(session, references);
        await found.RequireOnAllRevisionsAsync(gate, session.Call, Permissions.Read);
        return await DeleteAsync(session, found, found.AllRevisions);
    }

    /// <summary>
    /// For locked versions that the caller may remove, with the masters that are then left with none.
    /// </summary>
    public async Task EraseAsync(Session session, List<Version> doomed, MasterId[] emptied)
    {
        await RequireUnusedAsync(session, doomed, emptied);
        await BaselineStore.RequireVersionsUnheldAsync(session, doomed);
        await guards.AskAsync(session, VersionEvents.PreDelete, doomed.Select(version => version.ToGuarded()));
        await VersionStore.DeleteAsync(session, doomed);
        await MasterStore.DeleteAsync(session, emptied);
        await session.LogAsync("deleted", doomed.Select(version => version.ToSubject()));
    }

    private async Task<List<Version>> DeleteAsync(Session session, Found found, List<Version> doomed)
    {
        doomed.ForEach(version => version.RequireDeletable());
        await gate.RequireAsync(session.Call, Permissions.Delete, doomed);

        var ids = doomed.Select(version => version.Id).ToHashSet();
        await RequireNoHeirAsync(session, found, ids);
        var emptied = found.Revisions.Where(revisions => revisions.All(version => ids.Contains(version.Id)));
        await EraseAsync(session, doomed, emptied.Column(revisions => revisions.Key));
        return doomed;
    }

    /// <summary>Without the set-aside draft, nobody could any longer choose to keep the edits that it gave.</summary>
    private async Task RequireNoHeirAsync(Session session, Found found, HashSet<VersionId> doomedIds)
    {
        var drafts = found.AllRevisions.FindAll(version => version.IsSetAside && doomedIds.Contains(version.Id));
        var inWork = drafts.SelectMany(draft => found.Revisions[draft.MasterId])
            .Where(one => !one.IsSetAside && !one.Lifecycle.IsSealed && !doomedIds.Contains(one.Id))
            .ToList();
        var abandoned = await DraftObstacles.AbandonedBehindAsync(session, inWork, found.Revisions);
        foreach (var draft in drafts)
        {
            if (inWork.Find(version => abandoned[version.Id].Contains(draft.Id)) is { } heir)
            {
                var name = await gate.MayReadAllAsync(session.Call, [heir]) ? heir.Label : "another revision";
                throw draft.Cannot(
                    ErrorReason.InUse,
                    "delete",
                    $"{name} has its edits",
                    "Delete that first, or merge this draft into it to keep them.");
            }
        }
    }

    private async Task RequireUnusedAsync(Session session, List<Version> doomed, MasterId[] emptied)
    {
        if (await UsageStore.FindDependantAsync(session, doomed, emptied) is not var (usedId, userId))
        {
            return;
        }

        var user = (await finder.FindAsync(session, [VersionRef.To(userId)])).Named.SingleOrDefault();
        var used = doomed.First(version => version.MasterId == usedId);
        throw used.Cannot(ErrorReason.InUse, "delete", $"{user?.Label ?? "something that you may not read"} uses it");
    }
}
