using Plm.Effectivity.Formats;
using Plm.Effectivity.Model;
using Plm.Effectivity.V1;
using Plm.Versioning.V1;

namespace Plm.Effectivity.Assigning;

/// <summary>Works out the stamps that make ranges actual.</summary>
internal sealed class Assigner(VersioningPeer versioning, AccessGate gate, FormatFinder formats)
{
    public async Task<List<StampChange>> PlanAsync(Call call, IReadOnlyCollection<Assignment> assignments)
    {
        var revisions = await RevisionsAsync(call, assignments.Select(assignment => assignment.VersionId));
        var formatOf = await formats.ForAsync(call, assignments.Select(assignment => assignment.Stamp));
        return CloseOff.Plan(assignments, revisions, formatOf);
    }

    /// <summary>The same for a user's own request, which needs modify on every version that changes.</summary>
    public async Task<CommitRequest> PrepareAsync(Call call, SetEffectivityRequest request, EffectivityStamp stamp)
    {
        var read = await versioning.GetCurrentAsync(
            call, new() { Objects = { request.Objects }, Recursive = request.Propagate });
        var lookup = new VersionLookup(read);
        var named = request.Objects.Select(reference => lookup.Find(reference)!).DistinctBy(one => one.Id).ToList();
        var below = read.ExceptBy(named.Select(one => one.Id), one => one.Id).ToList();
        var revisions = await RevisionsAsync(call, read.Select(one => one.Id));
        var formatOf = await formats.ForAsync(call, [stamp]);

        List<Assignment> assignments =
        [
            .. named.Select(one => new Assignment { VersionId = one.Id, Stamp = stamp }),
            .. Propagation.Plan(named, below, stamp, formatOf(stamp)),
        ];
        var changes = CloseOff.Plan(assignments, revisions, formatOf);

        var changedIds = changes.Where(one => one.Effectivities.Count > 0).Select(one => one.VersionId).ToHashSet();
        var changed = revisions.Where(one => changedIds.Contains(one.Id));
        await AuthorizeAsync(call, [.. named.UnionBy(changed, one => one.Id)]);
        var witnesses = read.Select(one => new StampChange { VersionId = one.Id, Etag = one.Etag });
        return new CommitRequest
        {
            Changes = { changes, witnesses },
            Origin = new() { Cause = CommitCauses.SetEffectivity },
        };
    }

    private async Task AuthorizeAsync(Call call, List<ObjectVersion> touched)
    {
        if ((await gate.AllowsAsync(call, Permissions.Read, touched)).Contains(false))
        {
            throw new RefusalException(
                ErrorReason.NotAuthorized, "The range would be taken from an earlier revision that you may not read.");
        }

        if (touched.Find(version => version.Lifecycle.Locked) is { } locked)
        {
            throw Refuse.Cannot(ErrorReason.Locked, "change the effectivity of", locked, $"it is {locked.State}");
        }

        await gate.RequireAsync(call, Permissions.Modify, touched);
    }

    private Task<List<ObjectVersion>> RevisionsAsync(Call call, IEnumerable<long> versionIds) => versioning.GetAsync(
        call.Elevated(),
        new GetObjectsRequest { Objects = { versionIds.Select(ObjectRef.ToVersion) }, AllRevisions = true });
}
