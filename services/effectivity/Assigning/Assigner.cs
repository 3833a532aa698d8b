using Plm.Effectivity.Formats;
using Plm.Effectivity.Model;
using Plm.Effectivity.V1;
using Plm.Versioning.V1;

namespace Plm.Effectivity.Assigning;

/// <summary>Reads all that an edit of ranges rests on, whoever may read it, and works out the new stamps.</summary>
internal sealed class Assigner(VersioningPeer versioning, FormatFinder formats)
{
    /// <summary>For a release, which makes every range that it assigns actual.</summary>
    public async Task<PrepareEffectivityResponse> PrepareAsync(Call call, PrepareEffectivityRequest request)
    {
        var assignedIds = request.Assignments.Select(assignment => assignment.VersionId).ToHashSet();
        var revisions = await RevisionsAsync(call, assignedIds.Union(request.WithdrawnIds));
        var effectiveIds = revisions.Where(one => one.Lifecycle.Effective).Select(one => one.Id).ToHashSet();
        var edit = new RangeEdit(request.Assignments)
        {
            ReleasedIds = [.. assignedIds.Except(effectiveIds)],
            WithdrawnIds = [.. request.WithdrawnIds.Where(effectiveIds.Contains)],
        };
        return await PlanAsync(call, edit, revisions);
    }

    public async Task<PrepareEffectivityResponse> PlanAsync(Call call, RangeEdit edit, List<ObjectVersion> revisions)
    {
        var scopes = revisions.Where(edit.Moves).SelectMany(version => version.Effectivities)
            .Concat(edit.Assignments.Select(assignment => assignment.Stamp));
        return CloseOff.Plan(edit, revisions, await formats.ForAsync(call, scopes));
    }

    /// <summary>All revisions of the versions' objects, each stamp with the ranges that were approved.</summary>
    public async Task<List<ObjectVersion>> RevisionsAsync(Call call, IEnumerable<long> versionIds)
    {
        var revisions = await versioning.GetAsync(
            call.Elevated(),
            new GetObjectsRequest { Objects = { versionIds.Select(ObjectRef.ToVersion) }, AllRevisions = true });
        var oldIds = revisions.Where(OldApprovals.AreMissing).Select(version => version.Id);
        var histories = (await versioning.RangeHistoriesAsync(call, oldIds)).Periods.ToLookup(one => one.VersionId);
        return revisions.ConvertAll(version => OldApprovals.Complete(version, histories[version.Id]));
    }
}
