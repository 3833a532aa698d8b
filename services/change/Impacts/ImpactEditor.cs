using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Platform.Events;

namespace Plm.Change.Impacts;

/// <summary>Names the baselines that a notice's release is to edit.</summary>
internal sealed class ImpactEditor(
    ItemReader items, BaselineReader baselines, AccessGate gate, VersioningPeer versioning)
{
    public async Task<ObjectVersion> SetAsync(Session session, SetBaselineImpactRequest request)
    {
        var (notice, _) = await items.LockOpenAsync(session, request.Change, "change the impacts of", ItemKind.Notice);
        var wasNamed = await ImpactStore.RemoveAsync(session, notice.Id, request.Baseline);
        if (!request.Remove)
        {
            await AddAsync(session, notice, request);
        }
        else if (!wasNamed)
        {
            throw Refuse.NotFound($"impact of {notice.Number} on", request.Baseline);
        }

        await session.LogAsync(
            request.Remove ? "impact-removed" : "impact-set", [notice.ToSubject()],
            new Dictionary<string, string> { ["baseline"] = request.Baseline.Trim() });
        return notice;
    }

    /// <summary>The ids of the notices that name a baseline, and have not ended.</summary>
    public async Task<IEnumerable<long>> OpenNoticesAsync(Session session, string baseline)
    {
        var notices = await versioning.FindAsync(session.Call, await ImpactStore.ItemsNamingAsync(session, baseline));
        return notices.Where(notice => !notice.Lifecycle.Frozen).Select(notice => notice.Id);
    }

    private async Task AddAsync(Session session, ObjectVersion notice, SetBaselineImpactRequest request)
    {
        var call = session.Call;
        var found = await baselines.FindAsync(call, [request.Baseline], masterIds: []);
        if (found is not [var baseline] || !(await gate.AllowsAsync(call, Permissions.Read, [baseline.Object]))[0])
        {
            throw Refuse.NotFound("baseline", request.Baseline);
        }

        var name = baseline.Object.Number;
        if (BaselineRules.ObstacleTo(baseline, notice, await SettingsStore.LoadAsync(session)) is { } obstacle)
        {
            throw new RefusalException(ErrorReason.WrongState, $"{notice.Number} cannot edit {name}: {obstacle}.");
        }

        await gate.RequireAsync(call, Permissions.Modify, [baseline.Object]);
        await ImpactStore.AddAsync(session, notice.Id, new(name, Intents.Require(request.Intent), call.User));
    }
}
