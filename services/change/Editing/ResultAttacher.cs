using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;

namespace Plm.Change.Editing;

/// <summary>
/// Judges the results that versioning is about to commit, in an import or a line's edit under a notice. It takes none
/// of this service's locks, whose holders may be waiting for versioning's.
/// </summary>
internal sealed class ResultAttacher(ResultEditor editor, ResultLinker linker, DraftPeer drafts)
{
    /// <summary>Refuses what the notice cannot take, and stores nothing.</summary>
    public async Task<AttachResultsResponse> CheckAsync(Session session, AttachResultsRequest request)
    {
        var item = request.Notice;
        var leadId = await LinkStore.NoticeOfAsync(session, item.Id) ?? item.Id;
        var plans = await PlansAsync(session, leadId);
        if (request is { KeepPlans: true, Planned: { } units })
        {
            RequireSamePlan(request, plans, units);
        }

        var held = await linker.HeldBesideAsync(session, item, [.. request.Changed]);
        var own = request.Changed.ExceptBy(held.Select(hold => hold.Link.VersionId), version => version.Id);
        await editor.RequireFreeAsync(session, item, item, [.. own]);

        var answer = new AttachResultsResponse
        {
            ResultCount = plans.Count,
            FurtherCount = request.Changed.Count(version => !plans.ContainsKey(version.Id)),
        };
        foreach (var version in request.Unchanged)
        {
            if (!plans.TryGetValue(version.Id, out var plan))
            {
                answer.OutsideIds.Add(version.Id);
            }
            else if (request.Planned is { } asked && IsPlannedOtherwise(version, plan, asked))
            {
                answer.OtherwisePlannedIds.Add(version.Id);
            }
        }

        return answer;
    }

    /// <summary>For a replica of release 0.1.0, which has the results linked before it commits them.</summary>
    public async Task<AttachResultsResponse> AttachAsync(Session session, AttachResultsRequest request)
    {
        var answer = await CheckAsync(session, request);
        await linker.PutAsync(
            session, request.Notice, [.. request.Changed], [.. request.Created], ResultPlans.For(request.Planned));
        return answer;
    }

    public async Task<ListPlannedRangesResponse> ListPlansAsync(Session session, ListPlannedRangesRequest request)
    {
        var askedIds = request.VersionIds.ToHashSet();
        var plans =
            from plan in await PlansAsync(session, request.NoticeId)
            where askedIds.Contains(plan.Key)
            select new StampChange { VersionId = plan.Key, Effectivities = { plan.Value.Planned } };
        return new() { Plans = { plans } };
    }

    /// <summary>A draft has one plan, so new ranges would also move the edits that it has already.</summary>
    private static void RequireSamePlan(
        AttachResultsRequest request, Dictionary<long, LinkDetails> plans, EffectivityStamp units)
    {
        bool IsPlannedForOthers(ObjectVersion draft) =>
            plans.GetValueOrDefault(draft.Id) is { Planned.Count: > 0 } plan
            && !plan.Planned.Any(stamp => stamp.SharesScopeWith(units) && stamp.Keys.Equals(units.Keys));

        if (request.Changed.FirstOrDefault(IsPlannedForOthers) is { } other)
        {
            throw Refuse.Cannot(
                ErrorReason.WrongState, "edit", other,
                $"{request.Notice.Number} plans it for other units, and all its edits go to the same units",
                "Leave the range out, add the object again to change its plan, or use another notice.");
        }
    }

    private static bool IsPlannedOtherwise(ObjectVersion result, LinkDetails plan, EffectivityStamp asked)
    {
        var planned = plan.Planned.FirstOrDefault(asked.SharesScopeWith);

        // A first revision needs no range: it is used wherever its parent is.
        var isRevised = result.RevisionOrder > 1 || result.IsBesideSeries();
        return planned is null ? isRevised : !planned.Keys.Equals(asked.Keys);
    }

    private async Task<Dictionary<long, LinkDetails>> PlansAsync(Session session, long noticeId)
    {
        // A batch is forgotten only after it is linked, so in this order it is found one way or the other.
        var waiting = await drafts.UnlinkedAsync(session.Call, [noticeId]);
        var lastId = waiting.Count > 0 ? await DraftStore.LastLinkedBatchAsync(session, noticeId) : 0;
        var links = await LinkStore.WithTasksAsync(session, noticeId);
        return ResultPlans.Of(links, waiting.Where(batch => batch.Id > lastId));
    }
}
