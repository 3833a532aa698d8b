using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.V1;

namespace Plm.Change.Releases;

/// <summary>Completes and judges a release that another service commits: any but a notice's.</summary>
internal sealed class RouteCheck(
    VersioningPeer versioning,
    LifecyclePeer lifecycle,
    ReleasePlanner planner,
    ReleaseJudge judge,
    SignedPreviews signed,
    PreviewReader reader,
    RefusedReleases refusals)
{
    private const string Refused = "Nothing was changed.";

    public async Task<CheckReleaseResponse> CheckAsync(Session session, CheckReleaseRequest request)
    {
        var call = session.Call;
        var plan = await planner.PlanDirectAsync(session, request);
        var judged = await judge.JudgeAsync(session, plan, request.DryRun ? Depth.Whole : Depth.OnlyWarnings);
        var reviews = await EndingReviewsAsync(session, plan, Optional.Id(request.LeadId));
        List<Blocker> blockers =
        [
            .. judged.Blockers,
            .. reviews.SelectMany(review => review.Blockers).Where(blocker => blocker.StartsReviewAgain),
        ];

        if (blockers.Count > 0 && request.ProcessVersionId != 0)
        {
            throw await refusals.RecordAsync(call, request.ProcessVersionId, Refused, blockers);
        }

        var shown = request.DryRun ? judged.Preview : new() { NamedWarnings = { judged.Preview.NamedWarnings } };
        var preview = await reader.RedactAsync(call, shown, blockers);
        if (blockers.Count > 0 && !request.DryRun)
        {
            throw new RefusalException(ErrorReason.ReleaseBlocked, Refused)
            {
                Problems = [.. preview.Problems],
                Remedy = blockers.TrueForAll(blocker => blocker.StartsReviewAgain)
                    ? "Have the signers read the preview and vote again, or deny it and submit it again."
                    : "",
            };
        }

        foreach (var review in reviews.Where(one => one.Plan.Lead!.IsChangeItem()))
        {
            await signed.KeepAsync(call, review);
        }

        var own = request.Changes.Select(change => change.VersionId).ToHashSet();
        var witnesses = reviews.SelectMany(review => review.Witnesses).Where(one => !own.Contains(one.VersionId));
        return new() { Changes = { plan.RangeChanges.Except(request.Changes), witnesses }, Preview = preview };
    }

    /// <summary>The promotion request that ends with this release, and the gates that were signed for.</summary>
    private async Task<List<Judgement>> EndingReviewsAsync(Session session, ReleasePlan plan, long? requestId)
    {
        var atGates = plan.Results.FindAll(result => result.Lifecycle.AtGate);
        var signedIds = (await lifecycle.SignedPreviewsAsync(session.Call, atGates)).Select(one => one.VersionId);
        List<ObjectVersion> leads =
        [
            .. requestId is { } id ? await versioning.FindAsync(session.Call.Elevated(), [id]) : [],
            .. atGates.IntersectBy(signedIds, one => one.Id),
        ];

        var reviews = new List<Judgement>();
        foreach (var lead in leads)
        {
            var reviewed = await planner.PlanReviewAsync(session, lead, withBaselines: false);
            var judged = await judge.JudgeAsync(session, reviewed, Depth.Whole);
            reviews.Add(await signed.BindAsync(session.Call, judged));
        }

        return reviews;
    }
}
