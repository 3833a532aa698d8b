using Plm.Change.V1;
using Plm.Effectivity.V1;
using Plm.Versioning.Editing;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Exchange.Importing;

/// <summary>Makes what an import writes the results of a change notice, in the import's own transaction.</summary>
internal sealed class NoticeImport(Locker locker, AccessGate gate, Peers peers)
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
    /// The last step before the commit. Until then, the new versions' ids name nothing. Returns warnings about the
    /// unchanged assemblies, which it leaves alone since they may be someone else's work.
    /// </summary>
    public async Task<List<string>> AttachAsync(
        Session session,
        Version notice,
        ImportBomRequest request,
        List<Version> changed,
        List<Version> created,
        List<Version> unchanged)
    {
        var planned = request.Effectivity is { } units ? await NormalizeAsync(session.Call, units) : null;
        await VersionStore.TouchAsync(session, changed.Count + created.Count > 0 ? [notice] : []);
        var unreleased = unchanged.Where(one => !one.Lifecycle.IsEffective).ToDictionary(one => one.Id.Value);
        var left = await new ChangeService.ChangeServiceClient(peers.AsSystem(session.Call)).AttachResultsAsync(new()
        {
            Notice = VersionMessages.Plain(notice),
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

    /// <summary>What the change service needs of a result. An import may have a hundred thousand.</summary>
    private static ObjectVersion Brief(Version version) => new()
    {
        Id = version.Id.Value,
        MasterId = version.MasterId.Value,
        Number = version.Number.Text,
        Revision = version.Revision.Text,
        RevisionOrder = version.RevisionOrder,
        OneOffOf = version.OneOffOf.OrZero(),
        View = version.View?.Text ?? "",
        Type = version.Type.Name,
        Lifecycle = new(),
    };

    private async Task<EffectivityStamp> NormalizeAsync(Call call, Common.V1.Effectivity units)
    {
        var effectivity = new EffectivityService.EffectivityServiceClient(peers.As(call));
        return (await effectivity.NormalizeAsync(new() { Effectivities = { units } })).Stamps[0];
    }
}
