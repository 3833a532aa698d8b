using Plm.Effectivity.Formats;
using Plm.Effectivity.Ranges;
using Plm.Effectivity.V1;
using Plm.Versioning.V1;

namespace Plm.Effectivity.Assigning;

/// <summary>Works out the stamps that make ranges actual.</summary>
internal sealed class Assigner(VersioningPeer versioning, AccessGate gate, FormatFinder formats)
{
    public async Task<List<StampChange>> PlanAsync(Call call, IReadOnlyCollection<Assignment> assignments) =>
        CloseOff.Plan(
        assignments,
        await RevisionsAsync(call, assignments.Select(one => one.VersionId)),
        await formats.ForAsync(call, assignments.Select(one => one.Stamp)));

    /// <summary>The same for a user's own request, which needs modify on every version that changes.</summary>
    public async Task<CommitRequest> PrepareAsync(Call call, SetEffectivityRequest request, EffectivityStamp stamp)
    {
        var read = await versioning.GetCurrentAsync(
            call, new() { Objects = { request.Objects }, Recursive = request.Propagate });
        var index = new VersionLookup(read);
        var named = request.Objects.Select(reference => index.Find(reference)!)
            .DistinctBy(version => version.Id).ToList();
        var revisions = await RevisionsAsync(call, read.Select(version => version.Id));
        var formatOf = await formats.ForAsync(call, [stamp]);
        var assignments = named.Select(version => new Assignment { VersionId = version.Id, Stamp = stamp })
            .Concat(Propagate(named, [.. read.ExceptBy(named.Select(v => v.Id), v => v.Id)], stamp, formatOf(stamp)));
        var changes = CloseOff.Plan(assignments, revisions, formatOf);
        var changedIds = changes.Where(change => change.Effectivities.Count > 0).Select(c => c.VersionId).ToHashSet();
        await AuthorizeAsync(
            call, [.. named.UnionBy(revisions.Where(version => changedIds.Contains(version.Id)), v => v.Id)]);
        return new CommitRequest
        {
            Changes =
                { changes, read.Select(version => new StampChange { VersionId = version.Id, Etag = version.Etag }) },
            Origin = new() { Cause = CommitCauses.SetEffectivity },
        };
    }

    /// <summary>
    /// Adds to what each part below has, since other assemblies may rest on its ranges. One with none applies wherever
    /// no earlier revision does, and a range would narrow that.
    /// </summary>
    private static IEnumerable<Assignment> Propagate(
        List<ObjectVersion> tops, List<ObjectVersion> below, EffectivityStamp stamp, RangeFormat format)
    {
        if (tops.Exists(top => top.Lifecycle.Effective) && below.Find(part => !part.Lifecycle.Effective) is { } draft)
        {
            throw Refuse.Cannot(
                ErrorReason.WrongState,
                "propagate to",
                draft,
                "it is not released, so those units would have no revision");
        }

        return
            from part in below
            let own = part.Effectivities.FirstOrDefault(stamp.SharesScopeWith)
            let ranges = RangeSet.Of(format, own ?? stamp).Union(RangeSet.Of(format, stamp))
            select new Assignment { VersionId = part.Id, Stamp = ranges.ToStamp(stamp), CloseOffOnly = own is null };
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
