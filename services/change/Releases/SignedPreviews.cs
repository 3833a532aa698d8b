using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.Storage;

namespace Plm.Change.Releases;

/// <summary>
/// Binds a release to what its preview showed when each reviewer signed. The results are locked meanwhile, but another
/// release can put them into more units, or into fewer.
/// </summary>
internal sealed class SignedPreviews(
    Database database, VersioningPeer versioning, LifecyclePeer lifecycle, ReleasePlanner planner, ReleaseJudge judge)
{
    /// <summary>The digest that lifecycle keeps with the signature, or null if nothing is released.</summary>
    public async Task<string?> RecordAsync(Session session, long versionId, string? digestRead)
    {
        var call = session.Call;
        if (await versioning.FindAsync(call.Elevated(), [versionId]) is not [var lead]
            || !lead.Lifecycle.Locked
            || !ReleasePlanner.LeadsRelease(lead))
        {
            return null;
        }

        var plan = await planner.PlanReviewAsync(session, lead, withBaselines: false);
        var judged = await judge.JudgeAsync(session, plan, Depth.Whole);
        if (digestRead is not null && digestRead != judged.Preview.Digest)
        {
            throw new RefusalException(
                ErrorReason.Stale, $"Your vote is not recorded: {lead.Number} would no longer do what you have read.")
            {
                Subject = lead.Number,
                Expected = digestRead,
                Found = judged.Preview.Digest,
                Remedy = "Read its preview again.",
            };
        }

        var digest = await judge.DigestAsync(call, judged.Preview);
        var phase = lead.Lifecycle.Phase;
        await database.WriteAsync(
            call, inert => PreviewStore.AddSignedAsync(inert, phase, judged.Basis, digest, judged.Preview));
        return digest;
    }

    /// <summary>The same judgement, refused too if a reviewer signed for anything else.</summary>
    public async Task<Judgement> BindAsync(Call call, Judgement judged)
    {
        var lead = judged.Plan.Lead!;
        var digest = await judge.DigestAsync(call, judged.Preview);
        var outdated = (await lifecycle.SignedPreviewsAsync(call, [lead])).Where(one => one.Digest != digest).ToList();
        if (outdated.Count == 0)
        {
            return judged;
        }

        var signers = string.Join(", ", outdated.Select(one => one.Signer));
        var cause = $"would no longer do what was signed by {signers}, since other releases have come between";
        var changed = new Blocker(lead, cause) { StartsReviewAgain = true };
        return judged with { Blockers = [.. judged.Blockers, changed] };
    }

    /// <summary>Keeps the preview with its notice or request. It counts only once that is released.</summary>
    public Task KeepAsync(Call call, Judgement judged) =>
        database.WriteAsync(call, inert => PreviewStore.KeepReleasedAsync(inert, judged.Plan.Lead!.Id, judged.Preview));
}
