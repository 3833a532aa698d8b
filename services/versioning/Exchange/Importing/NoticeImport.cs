using Plm.Change.V1;
using Plm.Effectivity.V1;
using Plm.Versioning.Objects;
using Plm.Versioning.V1;

namespace Plm.Versioning.Exchange.Importing;

/// <summary>Makes what an import writes the results of a change notice, in the import's own transaction.</summary>
internal sealed class NoticeImport(Finder finder, AccessGate gate, Peers peers)
{
    /// <summary>Locks the notice, so that it cannot go to review with half of the import.</summary>
    public async Task<ObjectVersion?> LockAsync(Session session, ImportBomRequest request)
    {
        if (request.Notice is null)
        {
            return request.Effectivity is null ? null : throw Refuse.Invalid("An effectivity needs a change notice.");
        }

        var notice = (await finder.LockAsync(session, [request.Notice])).Named[0];
        if (!notice.TypePath.Contains("change-notice") || notice.Lifecycle.Frozen || notice.Lifecycle.Locked)
        {
            throw Refuse.Cannot(ErrorReason.WrongState, "import under", notice, "it is not an open change notice");
        }

        await gate.RequireAsync(session.Call, Permissions.Modify, [notice]);
        return notice;
    }

    /// <summary>
    /// The last step before the commit. Until then, the new versions' ids name nothing. Returns warnings about the
    /// unchanged assemblies, which it leaves alone since they may be someone else's work.
    /// </summary>
    public async Task<List<string>> AttachAsync(
        Session session,
        ObjectVersion notice,
        ImportBomRequest request,
        List<ObjectVersion> changed,
        List<ObjectVersion> created,
        List<ObjectVersion> unchanged)
    {
        var planned = request.Effectivity is null ? null
            : (await new EffectivityService.EffectivityServiceClient(peers.As(session.Call))
                .NormalizeAsync(new() { Effectivities = { request.Effectivity } })).Stamps[0];
        static ObjectVersion Brief(ObjectVersion one) =>
            new()
            {
                Id = one.Id,
                MasterId = one.MasterId,
                Number = one.Number,
                Revision = one.Revision,
                RevisionOrder = one.RevisionOrder,
                OneOffOf = one.OneOffOf,
                View = one.View,
                Type = one.Type,
                Lifecycle = new(),
            };

        await VersionStore.TouchAsync(session, changed.Count + created.Count > 0 ? [notice] : []);
        var unreleased = unchanged.Where(one => !one.Lifecycle.Effective).ToDictionary(one => one.Id);
        var left = await new ChangeService.ChangeServiceClient(peers.AsSystem(session.Call)).AttachResultsAsync(new()
        {
            Notice = notice,
            Changed = { changed.Select(Brief) },
            Created = { created.Select(Brief) },
            Planned = planned,
            DryRun = session.IsDryRun,
            Unchanged = { unreleased.Values.Select(Brief) },
        });
        return
        [
            .. left.OutsideIds.Select(id =>
                $"{unreleased[id].Label} already matches the file, and is neither released nor in {notice.Number}. "
                    + "Add it, or units will be built without it."),
            .. left.OtherwisePlannedIds.Select(id =>
                $"{unreleased[id].Label} already matches the file, and stays planned for other units. "
                    + $"Add it to {notice.Number} again with these."),
        ];
    }
}
