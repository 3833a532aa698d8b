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
        if (impacts.Count == 0)
        {
            return [];
        }

        var request = new GetObjectsRequest
        {
            Objects = { impacts.Select(impact => ObjectRef.ToMaster(impact.MasterId)) },
            AllowMissing = true,
        };
        var latest = await versioning.GetAsync(call, request);
        return
        [
            .. latest.OrderBy(version => version.Number, StringComparer.Ordinal).Join(
                impacts,
                version => version.MasterId,
                impact => impact.MasterId,
                (version, impact) => new NamedObject(version, impact.Intent, impact.AddedBy)),
        ];
    }

    public async Task<IEnumerable<ObjectImpact>> DescribeAsync(Session session, long noticeId) =>
        (await OfAsync(session, session.Call, noticeId))
            .Select(named => new ObjectImpact { Impacted = named.Latest.Number, Intent = named.Intent });
}
