using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Platform.Events;

namespace Plm.Change.Impacts;

/// <summary>Names the objects to which delegates are to apply a notice's results.</summary>
internal sealed class ObjectImpactEditor(ItemReader items, VersioningPeer versioning, AccessGate gate)
{
    public async Task<ObjectVersion> SetAsync(Session session, SetObjectImpactsRequest request)
    {
        var intent = Intents.Require(request.Intent);
        if (request.Objects.Count == 0)
        {
            throw Refuse.Invalid("Name at least one object.");
        }

        var (notice, _) = await items.LockOpenAsync(session, request.Change, "change the impacts of", ItemKind.Notice);
        var objects = (await versioning.GetCurrentAsync(session.Call, new() { Objects = { request.Objects } }))
            .DistinctBy(version => version.MasterId)
            .ToList();
        var masterIds = objects.Column(version => version.MasterId);
        if (request.Remove)
        {
            await RequireNamedAsync(session, notice, objects);
            await ObjectImpactStore.RemoveAsync(session, notice.Id, masterIds);
        }
        else
        {
            await RequireImpactableAsync(session, notice, objects);
            await ObjectImpactStore.PutAsync(session, notice.Id, masterIds, intent);
        }

        await session.LogAsync(
            request.Remove ? "impact-removed" : "impact-set", [notice.ToSubject()],
            new Dictionary<string, string> { ["impacted"] = string.Join(", ", objects.Select(one => one.Number)) });
        return notice;
    }

    private static async Task RequireNamedAsync(Session session, ObjectVersion notice, List<ObjectVersion> objects)
    {
        var named = (await ObjectImpactStore.OfAsync(session, notice.Id)).Select(one => one.MasterId).ToHashSet();
        if (objects.Find(version => !named.Contains(version.MasterId)) is { } stranger)
        {
            throw Refuse.NotFound($"impact of {notice.Number} on", stranger.Number);
        }
    }

    private async Task RequireImpactableAsync(Session session, ObjectVersion notice, List<ObjectVersion> objects)
    {
        if (objects.Find(version => version.Sandbox.Length > 0) is { } work)
        {
            throw Refuse.Invalid($"{work.Label} is a sandbox's work. Check it in first.");
        }

        var settings = await SettingsStore.LoadAsync(session);
        if (objects.Find(version => !settings.DelegatesFor(notice, version).Any()) is { } unserved)
        {
            throw new RefusalException(
                ErrorReason.WrongState,
                $"{notice.Number} cannot impact {unserved.Number}: no delegate applies a {notice.Type} to a "
                + $"{unserved.Type}.")
            {
                Subject = unserved.Number,
                Remedy = "An administrator can configure one under impact_delegates.",
            };
        }

        await gate.RequireAsync(session.Call, Permissions.Modify, objects);
    }
}
