using Plm.Change.V1;
using Plm.Platform.Events;
using Plm.Versioning.Editing;
using Plm.Versioning.Resolving;
using Plm.Versioning.Storage;

namespace Plm.Versioning.Baselines;

/// <summary>Deletes a baseline that is not locked.</summary>
internal sealed class BaselineDeletion(AccessGate gate, Finder finder, Peers peers)
{
    public async Task DeleteAsync(Session session, string name)
    {
        await BaselineStore.LockAsync(session, name);
        var (id, _, baseline) = await BaselineSource.GetAsync(session, gate, name);
        if (baseline.IsLocked)
        {
            throw Refuse.Cannot(ErrorReason.Frozen, "delete", baseline.Name, "it is locked, which is for good", "");
        }

        await gate.RequireAsync(session.Call, Permissions.Delete, [baseline.Governed]);
        await RequireNoOpenNoticeAsync(session, baseline.Name);
        await BaselineStore.DeleteAsync(session, id);
        await session.LogAsync("deleted", BaselineRecord.Type, baseline.Name);
    }

    /// <summary>A notice knows a baseline by name, so its release would edit the next one to be called so.</summary>
    private async Task RequireNoOpenNoticeAsync(Session session, string name)
    {
        var answer = await new ChangeService.ChangeServiceClient(peers.AsSystem(session.Call))
            .ListBaselineNoticesAsync(new() { Baseline = name });
        if (answer.NoticeIds.Count == 0)
        {
            return;
        }

        var readable = await finder.FindAsync(session, answer.NoticeIds.Column(id => VersionRef.To(new VersionId(id))));
        var notice = readable.Named.FirstOrDefault()?.Number.Text ?? "a notice that you may not read";
        throw Refuse.Cannot(
            ErrorReason.InUse,
            "delete",
            name,
            $"the release of {notice} is to edit it",
            "Take the baseline off that notice first.");
    }
}
