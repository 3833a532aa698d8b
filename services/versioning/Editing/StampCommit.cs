using Plm.Versioning.Storage;
using Plm.Versioning.V1;

namespace Plm.Versioning.Editing;

/// <summary>Stores the stamps that another service has decided on, if the versions are still as it read them.</summary>
internal sealed class StampCommit(ReservationCheck reservations)
{
    /// <summary>
    /// Locks the versions, and refuses one that no longer has its etag. Returns all versions of their objects.
    /// </summary>
    public static async Task<Dictionary<VersionId, Version>> LockAsync(
        Session session, IReadOnlyList<(VersionId Id, string Etag)> read)
    {
        var masterIds = await MasterStore.LockAsync(session, read.Column(one => VersionRef.To(one.Id)));
        var versions = (await VersionStore.LoadAsync(session, masterIds)).ToDictionary(version => version.Id);
        foreach (var (id, etag) in read)
        {
            var version = versions.GetValueOrDefault(id) ?? throw VersionRef.To(id).Missing();
            version.RequireEtag(etag);
        }

        return versions;
    }

    /// <summary>Whether the update ends the version's phase. Otherwise a new stamp only changes its team.</summary>
    public static bool EndsPhase(StampUpdate update, Version version) =>
        update.Lifecycle is { } next && next.Phase != version.Lifecycle.Phase;

    /// <summary>Returns the versions that it changed, as they were.</summary>
    public async Task<List<Version>> SaveAsync(
        Session session, List<StampUpdate> updates, Dictionary<VersionId, Version> locked, CommitOrigin origin)
    {
        var moved = updates.FindAll(update => update.Lifecycle is not null);
        var ranged = updates.FindAll(update => update.Ranges.Count > 0);
        foreach (var update in moved.Where(update => EndsPhase(update, locked[update.VersionId])))
        {
            locked[update.VersionId].RequireCheckedIn("change the state of");
        }

        var changed = moved.Concat(ranged).Select(one => locked[one.VersionId]).DistinctBy(one => one.Id).ToList();
        changed.ForEach(version => version.RequireOutsideSandbox("change the state or effectivity of"));
        await RequireUnreservedAsync(session, changed, origin);

        await PlaceDraftsAsync(session, moved, locked);
        await StampStore.SetLifecyclesAsync(session, moved.ConvertAll(update => (update.VersionId, update.Lifecycle!)));
        await RangeStore.SetAsync(session, ranged, origin.Comment, origin.LeadNumber);
        await VersionStore.TouchAsync(session, changed);
        return changed;
    }

    /// <summary>A draft beside the series enters it in the commit that releases it, by any route.</summary>
    private static async Task PlaceDraftsAsync(
        Session session, List<StampUpdate> moved, Dictionary<VersionId, Version> locked)
    {
        foreach (var update in moved.Where(update => update.Lifecycle is { IsLocked: true } or { IsSealed: true }))
        {
            locked[update.VersionId].RequireNotSetAside("review or release");
        }

        var releasing = moved.Where(update => update.Releases(locked[update.VersionId]))
            .DistinctBy(update => update.VersionId)
            .Select(update => update.ApplyTo(locked[update.VersionId]))
            .ToList();
        if (releasing.Count == 0)
        {
            return;
        }

        await DraftObstacles.RequireNoneAsync(session, releasing, locked.Values.ToLookup(one => one.MasterId));
        var placed = await DraftMoves.AtReleaseAsync(session, releasing, locked.Values);
        await DraftMoves.SaveAsync(session, placed, locked.Values);
    }

    private Task RequireUnreservedAsync(Session session, List<Version> changed, CommitOrigin origin)
    {
        // A review that has ended must always be able to give back what it holds, and a leaver's roles to pass on.
        if (CommitCauses.GivesBack(origin.Cause) || origin.Cause == CommitCauses.HandOver)
        {
            return Task.CompletedTask;
        }

        return origin.HasProcessId
            ? reservations.RequireOpenToWorkflowAsync(session, changed)
            : reservations.RequireUnreservedAsync(session, changed);
    }
}
