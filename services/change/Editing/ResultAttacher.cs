using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;

namespace Plm.Change.Editing;

/// <summary>
/// Links the results that versioning makes itself, in an import or a line's edit under a notice. It takes none of this
/// service's locks, whose holders may be waiting for versioning's.
/// </summary>
internal sealed class ResultAttacher(ResultEditor editor, GovernedLinks governed)
{
    public async Task<AttachResultsResponse> AttachAsync(Session session, AttachResultsRequest request)
    {
        var notice = request.Notice;
        List<ObjectVersion> changed = [.. request.Changed];
        var plan = request.Planned is null ? new() : new LinkDetails { Planned = { request.Planned } };
        var leadId = await LinkStore.NoticeOfAsync(session, notice.Id) ?? notice.Id;
        if (request is { KeepPlans: true, Planned: { } units })
        {
            await RequireSamePlanAsync(session, leadId, request, units);
        }

        var holds = await governed.ToResultsOfOthersAsync(session, notice.Id, changed.Column(one => one.Id));
        var ownHolds = holds.FindAll(hold => hold.Lead.Id == leadId);

        // A draft that another item of the same notice has stays with that.
        foreach (var held in ownHolds.GroupBy(hold => hold.Item, hold => hold.Link.VersionId))
        {
            var versions = changed.FindAll(version => held.Contains(version.Id));
            await LinkStore.PutAsync(session, held.Key, ChangeLinkKind.Resulting, versions, plan);
        }

        changed = [.. changed.ExceptBy(ownHolds.Select(hold => hold.Link.VersionId), version => version.Id)];
        await editor.RequireFreeAsync(session, notice, notice, changed);
        await LinkStore.PutAsync(session, notice, ChangeLinkKind.Resulting, changed, plan);
        await LinkStore.PutAsync(session, notice, ChangeLinkKind.Resulting, [.. request.Created], new());
        var affected = await editor.AffectedByAsync(session.Call, changed);
        await LinkStore.PutAsync(session, notice, ChangeLinkKind.Affected, affected, new());

        var resulting = (await LinkStore.WithTasksAsync(session, notice.Id))
            .Where(link => link.Kind == ChangeLinkKind.Resulting)
            .ToLookup(link => link.VersionId);
        var answer = new AttachResultsResponse();
        foreach (var version in request.Unchanged)
        {
            if (!resulting.Contains(version.Id))
            {
                answer.OutsideIds.Add(version.Id);
            }
            else if (request.Planned is { } asked && IsPlannedOtherwise(version, resulting[version.Id], asked))
            {
                answer.OtherwisePlannedIds.Add(version.Id);
            }
        }

        return answer;
    }

    public static async Task<ListPlannedRangesResponse> ListPlansAsync(
        Session session, ListPlannedRangesRequest request)
    {
        var askedIds = request.VersionIds.ToHashSet();
        var plans =
            from link in await LinkStore.WithTasksAsync(session, request.NoticeId)
            where link.Kind == ChangeLinkKind.Resulting && askedIds.Contains(link.VersionId)
            group link by link.VersionId into alike
            let planned = ItemLink.Preferred(alike).Details.Planned
            select new StampChange { VersionId = alike.Key, Effectivities = { planned } };
        return new() { Plans = { plans } };
    }

    /// <summary>A draft has one plan, so new ranges would also move the edits that it has already.</summary>
    private static async Task RequireSamePlanAsync(
        Session session, long noticeId, AttachResultsRequest request, EffectivityStamp units)
    {
        var plans = await ListPlansAsync(
            session, new() { NoticeId = noticeId, VersionIds = { request.Changed.Select(one => one.Id) } });
        var other = plans.Plans.FirstOrDefault(plan => plan.Effectivities.Count > 0
            && !plan.Effectivities.Any(stamp => stamp.SharesScopeWith(units) && stamp.Keys.Equals(units.Keys)));
        if (other is not null)
        {
            throw Refuse.Cannot(
                ErrorReason.WrongState, "edit", request.Changed.First(one => one.Id == other.VersionId),
                $"{request.Notice.Number} plans it for other units, and all its edits go to the same units",
                "Leave the range out, add the object again to change its plan, or use another notice.");
        }
    }

    private static bool IsPlannedOtherwise(ObjectVersion result, IEnumerable<ItemLink> links, EffectivityStamp asked)
    {
        var planned = ItemLink.Preferred(links).Details.Planned.FirstOrDefault(asked.SharesScopeWith);

        // A first revision needs no range: it is used wherever its parent is.
        var isRevised = result.RevisionOrder > 1 || result.IsBesideSeries();
        return planned is null ? isRevised : !planned.Keys.Equals(asked.Keys);
    }
}
