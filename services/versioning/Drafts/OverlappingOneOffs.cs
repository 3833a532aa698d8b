using Plm.Change.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Drafts;

/// <summary>Finds the released one-offs whose units a notice's one-offs of the same revision would take.</summary>
internal sealed class OverlappingOneOffs(Peers peers)
{
    /// <summary>By draft, in the order of release.</summary>
    public async Task<ILookup<VersionId, Version>> FindAsync(
        Call call, Version notice, List<Version> drafts, ILookup<MasterId, Version> revisions)
    {
        var pairs = (
            from draft in drafts
            from released in DraftRules.ReleasedOneOffsBeside(draft, revisions[draft.MasterId])
            select (Draft: draft, Released: released)).ToList();
        var request = new ListPlannedRangesRequest
        {
            NoticeId = notice.Id.Value,
            VersionIds = { pairs.Select(pair => pair.Draft.Id.Value).Distinct() },
        };
        var answer = pairs.Count == 0
            ? new()
            : await new ChangeService.ChangeServiceClient(peers.AsSystem(call)).ListPlannedRangesAsync(request);
        var planned = answer.Plans.SelectMany(plan => plan.Effectivities, (plan, stamp) => (plan.VersionId, stamp))
            .ToLookup(one => new VersionId(one.VersionId), one => one.stamp.ToModel());

        IEnumerable<RangeStamp> RangesOf(Version draft) => planned[draft.Id].UnionBy(draft.Ranges, one => one.Scope);

        return pairs.Where(pair => RangeStamp.Overlap(RangesOf(pair.Draft), pair.Released.Ranges))
            .ToLookup(pair => pair.Draft.Id, pair => pair.Released);
    }
}
