using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Releases;

/// <summary>Shows a release, coming or made, as far as the acting user may read.</summary>
internal sealed class PreviewReader(
    VersioningPeer versioning,
    DependencyReader dependencies,
    BaselineReader baselines,
    AccessGate gate,
    Limits limits,
    PlanLoader loader,
    ReleasePlanner planner,
    ReleaseJudge judge,
    ReleasePreview previews)
{
    public async Task<PreviewReleaseResponse> ShowAsync(Session session, PreviewReleaseRequest request)
    {
        var call = session.Call;
        var lead = (await versioning.GetCurrentAsync(call, new() { Objects = { request.Change ?? new() } }))[0];
        if (!ReleasePlanner.LeadsRelease(lead))
        {
            throw Refuse.Invalid(
                $"{lead.Number} is a {lead.Type}. A preview is of a change notice, a promotion request or a version "
                + "at a gate.");
        }

        if (lead is { Lifecycle.Frozen: true, State: not (ItemStates.Canceled or ItemStates.Rejected) }
            && lead.IsChangeItem())
        {
            var made = await PreviewStore.FindReleasedAsync(session, lead.Id) ?? await RedlineAloneAsync(session, lead);
            var edited = await baselines.MeantByAsync(session, lead.Id, BaselinesIn(made));
            return await RedactAsync(call, new(made) { Released = true }, [], edited);
        }

        var plan = await planner.PlanReviewAsync(session, lead, withBaselines: true);
        var depth = request.WithoutEndItems ? Depth.WithoutEndItems : Depth.Whole;
        var judged = await judge.JudgeAsync(session, plan, depth);
        return await RedactAsync(call, judged.Preview, judged.Blockers);
    }

    public async Task<PreviewReleaseResponse> RedactAsync(
        Call call, PreviewReleaseResponse whole, List<Blocker> blockers) =>
        await RedactAsync(call, whole, blockers, await baselines.FindAsync(call, BaselinesIn(whole), masterIds: []));

    /// <summary>By the rights of the acting user, even when a service calls on their behalf.</summary>
    public async Task<List<ObjectVersion>> ReadableAsync(Call call, List<ObjectVersion> versions)
    {
        if (!call.IsService || call.User == Call.SystemUser || versions.Count == 0)
        {
            return await gate.FilterAsync(call, Permissions.Read, versions);
        }

        var allowed = await gate.AllowsUserAsync(call, Permissions.Read, versions);
        return [.. versions.Where((_, index) => allowed[index])];
    }

    private static List<string> BaselinesIn(PreviewReleaseResponse preview) =>
        [.. preview.BaselineEffects.Select(effect => effect.Baseline).Distinct()];

    private async Task<PreviewReleaseResponse> RedactAsync(
        Call call, PreviewReleaseResponse whole, List<Blocker> blockers, List<BaselineFacts> edited)
    {
        // A warning that a change policy refuses is shown once, as a problem.
        var refused = blockers.Select(blocker => blocker.Warning).ToHashSet();
        if (whole.NamedWarnings.Any(warning => refused.Contains(warning.Text)))
        {
            var allowed = whole.NamedWarnings.Where(warning => !refused.Contains(warning.Text)).ToList();
            whole = whole.Clone();
            whole.NamedWarnings.Clear();
            whole.NamedWarnings.Add(allowed);
        }

        var versions = await dependencies.RevisionsAsync(call, Redaction.MastersIn(whole));
        versions.AddRange(blockers.SelectMany(blocker => blocker.Named));
        var others = Redaction.VersionsIn(whole).Except(versions.Select(version => version.Id)).ToList();
        foreach (var some in others.Chunk(limits.ObjectsPerCall))
        {
            versions.AddRange(await versioning.FindAsync(call.Elevated(), some));
        }

        var readable = await ReadableAsync(call, versions);
        var versionIds = readable.Select(version => version.Id).ToHashSet();
        var masterIds = readable.Select(version => version.MasterId).ToHashSet();
        var readableBaselines = await ReadableAsync(call, edited.ConvertAll(baseline => baseline.Object));
        var baselineNames = readableBaselines.Select(baseline => baseline.Number).ToHashSet();
        var shown = new Redaction(versionIds, masterIds, baselineNames).Apply(whole);
        shown.Problems.Add(blockers.Select(blocker => blocker.Describe(version => versionIds.Contains(version.Id))));
        return shown;
    }

    /// <summary>Release 0.1.0 kept no preview, but what it released has not changed since.</summary>
    private async Task<PreviewReleaseResponse> RedlineAloneAsync(Session session, ObjectVersion lead)
    {
        var plan = await loader.OfReviewAsync(session, lead);
        var released = plan.Results.FindAll(result => result.Lifecycle.Sealed);
        const string Text = "No preview was kept of this release, so the end items are left out.";
        return new()
        {
            Differences = { await previews.RedlineAsync(session.Call, plan, released) },
            NamedWarnings = { WarningMessages.Warning(WarningNames.PreviewIncomplete, Text) },
            Incomplete = true,
        };
    }
}
