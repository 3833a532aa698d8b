using Plm.Versioning.Drafts;
using Plm.Versioning.Editing;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Exchange.Importing;

/// <summary>Makes what an import writes the results of a change notice.</summary>
internal sealed class NoticeImport(Locker locker, AccessGate gate, NoticeResults results)
{
    /// <summary>Locks the notice, so that it cannot go to review with half of the import.</summary>
    public async Task<Version?> LockAsync(Session session, ImportBomRequest request)
    {
        if (request.Notice is null)
        {
            return request.Effectivity is null ? null : throw Refuse.Invalid("An effectivity needs a change notice.");
        }

        var notice = await locker.LockOneAsync(session, request.Notice.ToModel());
        if (!notice.Type.Is("change-notice") || notice.Lifecycle.IsFrozen || notice.Lifecycle.IsLocked)
        {
            throw notice.Cannot(ErrorReason.WrongState, "import under", "it is not an open change notice");
        }

        await gate.RequireAsync(session.Call, Permissions.Modify, [notice]);
        return notice;
    }

    /// <summary>
    /// Returns warnings about the unchanged assemblies, which it leaves alone since they may be someone else's work.
    /// </summary>
    public async Task<List<string>> AttachAsync(
        Session session,
        Version notice,
        ImportBomRequest request,
        List<Version> changed,
        List<Version> created,
        List<Version> unchanged)
    {
        var unreleased = unchanged.Where(one => !one.Lifecycle.IsEffective).ToDictionary(one => one.Id.Value);
        var left = await results.RecordAsync(session, new(notice, notice, changed, created)
        {
            Planned = await results.NormalizeAsync(session.Call, request.Effectivity),
            Unchanged = unreleased.Values,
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
