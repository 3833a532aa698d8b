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

    public async Task<(IEnumerable<ObjectImpact> Impacts, bool HidesSome)> DescribeAsync(Session session, long noticeId)
    {
        var all = await OfAsync(session, session.Call.Elevated(), noticeId);
        var readable = all.Count > 0 ? await OfAsync(session, session.Call, noticeId) : [];
        var shown = readable.Select(one => new ObjectImpact { Impacted = one.Latest.Number, Intent = one.Intent });
        return (shown, readable.Count < all.Count);
    }

    /// <summary>What delegates still owe a released notice, as far as the caller may read.</summary>
    public async Task<(IEnumerable<ObjectEffect> Effects, bool HidesSome)> UnappliedAsync(
        Session session, ObjectVersion item)
    {
        var rows = item.IsReleasedNotice() ? await ObjectImpactStore.UnappliedAsync(session, item.Id) : [];
        var effects = rows.ConvertAll(row => row.Effect);

        // Nothing says who could read an object that has been deleted since, so only administrators are told of it.
        if (effects.Count == 0 || session.Call.IsAdministrator)
        {
            return (effects, false);
        }

        var ids = effects.Select(effect => effect.ImpactedId).Union(effects.Select(effect => effect.VersionId));
        var readable = (await versioning.FindAsync(session.Call, ids)).Select(version => version.Id).ToHashSet();
        var shown = effects.FindAll(effect => readable.IsSupersetOf([effect.ImpactedId, effect.VersionId]));
        return (shown, shown.Count < effects.Count);
    }
}
