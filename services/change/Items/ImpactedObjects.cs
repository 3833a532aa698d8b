using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Items;

/// <summary>Reads the objects that a notice names for delegates.</summary>
internal sealed class ImpactedObjects(VersioningPeer versioning)
{
    /// <summary>Those that still exist and that the call may read, by number.</summary>
    public async Task<List<NamedObject>> OfAsync(Session session, Call call, long noticeId)
    {
        var impacts = await ObjectImpactStore.OfAsync(session, noticeId);
        var latest = await LatestAsync(call, impacts.Select(impact => impact.MasterId));
        return
        [
            .. latest.OrderBy(version => version.Number, StringComparer.Ordinal).Join(
                impacts,
                version => version.MasterId,
                impact => impact.MasterId,
                (version, impact) => new NamedObject(version, impact.Intent, impact.AddedBy)),
        ];
    }

    public async Task<List<ObjectVersion>> LatestAsync(Call call, IEnumerable<long> masterIds)
    {
        var request = new GetObjectsRequest
        {
            Objects = { masterIds.Distinct().Select(ObjectRef.ToMaster) },
            AllowMissing = true,
        };
        return request.Objects.Count > 0 ? await versioning.GetAsync(call, request) : [];
    }

    public async Task<IEnumerable<ObjectImpact>> DescribeAsync(Session session, long noticeId) =>
        (await OfAsync(session, session.Call, noticeId))
            .Select(named => new ObjectImpact { Impacted = named.Latest.Number, Intent = named.Intent });
}
