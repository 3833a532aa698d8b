using System.Text;
using Grpc.Core;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Releases;

/// <summary>How much of a release is worked out.</summary>
internal enum Depth
{
    Whole,

    WithoutEndItems,

    /// <summary>For a direct route, where nobody reads the redline.</summary>
    OnlyWarnings,
}

/// <summary>A release with its whole preview, and every cause that refuses it.</summary>
internal sealed record Judgement(ReleasePlan Plan, PreviewReleaseResponse Preview, List<Blocker> Blockers)
{
    /// <summary>The digest of what the preview was worked out from. Empty unless the preview is whole.</summary>
    public string Basis { get; init; } = "";

    /// <summary>Changes that alter nothing, but fail the commit if anything that the preview shows has moved.</summary>
    public IReadOnlyList<StampChange> Witnesses { get; init; } = [];
}

/// <summary>Judges the plan of any route, so that each has the same preview, warnings and refusals.</summary>
internal sealed class ReleaseJudge(
    ReachFinder reaches,
    ReleasePreview previews,
    PassingWarnings passing,
    PolicyCheck policyCheck,
    Peers peers,
    Secrets secrets,
    TimeProvider clock)
{
    private const int ShownDigestBytes = 8;

    public async Task<Judgement> JudgeAsync(Session session, ReleasePlan plan, Depth depth)
    {
        var policies = (await SettingsStore.LoadAsync(session)).Policies;
        var needsReach = depth == Depth.Whole || (depth == Depth.OnlyWarnings && !plan.IsFirstRelease)
            || policies.RefuseAnyWarning(plan);
        var (reach, tooFar) = needsReach ? await ReachAsync(session.Call, plan) : (null, null);
        var today = DateOnly.FromDateTime(clock.GetUtcNow().UtcDateTime);
        var basis = depth == Depth.Whole && reach is not null ? PreviewDigest.OfBasis(plan, reach, today) : "";

        // A release usually follows its last signature at once, and need not compare every unit again.
        var known = basis.Length > 0 && plan.Lead is { } lead
            ? await PreviewStore.FindSignedAsync(session, lead.Lifecycle.Phase, basis)
            : null;
        var preview = known
            ?? await previews.BuildAsync(session.Call, plan, reach, withRedline: depth != Depth.OnlyWarnings);
        await passing.RefreshAsync(session, plan, preview, today);
        if (tooFar is not null)
        {
            preview.NamedWarnings.Insert(0, tooFar);
            preview.Incomplete = true;
        }

        if (depth == Depth.Whole && plan.Lead is not null)
        {
            // The phase stands for all that a review locks, such as the target states and the dispositions. The digest
            // is keyed, since a reader could otherwise test guesses of what is hidden from them.
            var read = $"{plan.Lead.Lifecycle.Phase} {await DigestAsync(session.Call, preview)}";
            var keyed = secrets.Sign("preview", Encoding.UTF8.GetBytes(read));
            preview.Digest = Convert.ToHexStringLower(keyed.AsSpan(0, ShownDigestBytes));
        }

        preview.VersionId = plan.Lead?.Id ?? 0;
        preview.BaselineEffects.Add(plan.Baselines.Effects);
        preview.ObjectEffects.Add(plan.ObjectEffects);
        var reached = reach?.Revisions.Select(one => new StampChange { VersionId = one.Id, Etag = one.Etag });
        var forbidden = await policyCheck.BlockersAsync(session.Call, policies, plan, reach, preview.NamedWarnings);
        return new(plan, preview, [.. plan.Blockers(), .. forbidden])
        {
            Basis = basis,
            Witnesses = [.. plan.Witnesses().Concat(reached ?? []).DistinctBy(one => one.VersionId)],
        };
    }

    /// <summary>The causes alone. The warnings are worked out only if a change policy could refuse one.</summary>
    public async Task<List<Blocker>> BlockersAsync(Session session, ReleasePlan plan) =>
        (await SettingsStore.LoadAsync(session)).Policies.RefuseAnyWarning(plan)
            ? (await JudgeAsync(session, plan, Depth.OnlyWarnings)).Blockers
            : plan.Blockers();

    /// <summary>Of what a signer of this preview vouches for.</summary>
    public async Task<string> DigestAsync(Call call, PreviewReleaseResponse preview)
    {
        var known = preview.EndItems.Any(effect => effect.View.Length > 0)
            ? await new ViewService.ViewServiceClient(peers.AsSystem(call)).ListViewsAsync(new())
            : new();
        return PreviewDigest.Of(preview, known.Views.ToDictionary(view => view.Name, view => view.Key));
    }

    /// <summary>A release that reaches more than can be traced is still allowed, with a warning that says so.</summary>
    private async Task<(Reach?, ReleaseWarning?)> ReachAsync(Call call, ReleasePlan plan)
    {
        try
        {
            return (await reaches.FindAsync(call, plan), null);
        }
        catch (RpcException refusal) when (refusal.Reason() == ErrorReason.LimitExceeded)
        {
            var text = $"The end items are left out. {refusal.Status.Detail}";
            return (null, WarningMessages.Warning(WarningNames.PreviewIncomplete, text));
        }
    }
}
