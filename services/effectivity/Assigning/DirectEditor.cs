using Plm.Change.V1;
using Plm.Effectivity.Formats;
using Plm.Effectivity.Model;
using Plm.Effectivity.V1;
using Plm.Platform.Text;
using Plm.Versioning.V1;

namespace Plm.Effectivity.Assigning;

/// <summary>A user's request to set ranges without a notice, or with a cleared stamp to take them away.</summary>
internal sealed record DirectEdit(IList<ObjectRef> Objects, EffectivityStamp Stamp, string Reason, string RequestId)
{
    public bool Propagates { get; init; }

    public bool IsDryRun { get; init; }
}

/// <summary>Makes such an edit. It needs modify on every version that changes.</summary>
internal sealed class DirectEditor(
    VersioningPeer versioning, AccessGate gate, Peers peers, FormatFinder formats, Assigner assigner)
{
    public async Task<(IReadOnlyList<ObjectVersion> Changed, PreviewReleaseResponse Preview)> EditAsync(
        Call call, DirectEdit edit)
    {
        if (edit.IsDryRun)
        {
            return ([], (await PrepareAsync(call, edit)).Preview);
        }

        var preview = new PreviewReleaseResponse();
        var changed = await versioning.CommitOnceAsync(
            call, VersioningPeer.StepId("set-effectivity", edit.RequestId), async () =>
            {
                var prepared = await PrepareAsync(call, edit);
                preview = prepared.Preview;
                return prepared.Commit;
            });

        // The commit's answer names no end item, but the caller has named this one.
        foreach (var stored in changed.SelectMany(version => version.Effectivities).Where(edit.Stamp.SharesScopeWith))
        {
            stored.Context = edit.Stamp.Context;
        }

        return (changed, preview);
    }

    /// <summary>An unreleased view version may yet inherit ranges, and clearing them says that it must not.</summary>
    private static void RequireRangesToClear(List<ObjectVersion> named, EffectivityStamp scope)
    {
        var bare = named.Find(version => !version.Effectivities.Any(scope.SharesScopeWith)
            && (version.Lifecycle.Effective || version.UpstreamId == 0));
        if (bare is not null)
        {
            var ofEndItem = scope.ContextId == 0 ? "" : $" of {scope.Context}";
            throw new RefusalException(
                ErrorReason.NotFound, $"{bare.Label} has no {Words.Name(scope.Kind)} range{ofEndItem}.");
        }
    }

    /// <summary>No unit changes before these versions are released, so their ranges are all there is to show.</summary>
    private static PreviewReleaseResponse PreviewOfPlans(List<ObjectVersion> changed, IEnumerable<StampChange> changes)
    {
        var effects = changed.Join(changes, one => one.Id, one => one.VersionId, (version, change) => new Effect
        {
            VersionId = version.Id,
            Number = version.Number,
            Revision = version.Revision,
            Effectivities = { change.Effectivities },
        });
        return new() { Effects = { effects } };
    }

    private async Task<(CommitRequest Commit, PreviewReleaseResponse Preview)> PrepareAsync(Call call, DirectEdit edit)
    {
        var reason = Names.Prose("the reason", edit.Reason);
        var read = await versioning.GetCurrentAsync(
            call, new() { Objects = { edit.Objects }, Recursive = edit.Propagates });
        call.Memory?.HoldVersions(read.Count);
        await versioning.RequireOneDraftAsync(call, edit.Objects, read);
        var lookup = new VersionLookup(read);
        var named = edit.Objects.Select(reference => lookup.Find(reference)!).DistinctBy(one => one.Id).ToList();
        await RequireUnplannedAsync(call, named, edit.Stamp);
        if (edit.Stamp.Cause == RangeCause.Cleared)
        {
            RequireRangesToClear(named, edit.Stamp);
        }

        named.ForEach(ChangeItemRanges.RequireAllowed);

        var revisions = await assigner.RevisionsAsync(call, read.Select(one => one.Id));
        var below = read.ExceptBy(named.Select(one => one.Id), one => one.Id).ToList();
        var format = (await formats.ForAsync(call, [edit.Stamp]))(edit.Stamp);
        List<Assignment> assignments =
        [
            .. named.Select(one => new Assignment { VersionId = one.Id, Stamp = edit.Stamp }),
            .. Propagation.Plan(named, below, revisions.ToLookup(one => one.MasterId), edit.Stamp, format),
        ];
        var plan = CloseOff.Plan(new(assignments), revisions, _ => format);

        var changedIds = plan.Changes.Where(one => one.Effectivities.Count > 0).Select(one => one.VersionId);
        var changed = revisions.IntersectBy(changedIds, one => one.Id).ToList();
        await AuthorizeAsync(call, [.. named.UnionBy(changed, one => one.Id)]);
        var commit = new CommitRequest
        {
            Changes = { plan.Changes, read.Select(one => new StampChange { VersionId = one.Id, Etag = one.Etag }) },
            Origin = new() { Cause = CommitCauses.SetEffectivity },
        };
        if (reason.Length > 0)
        {
            commit.Origin.Comment = reason;
        }

        if (plan.Withheld.Count == 0 && !changed.Exists(version => version.Lifecycle.Effective))
        {
            return (commit, edit.IsDryRun ? PreviewOfPlans(changed, plan.Changes) : new());
        }

        var release = await new ReleaseService.ReleaseServiceClient(peers.AsSystem(call)).CheckReleaseAsync(new()
        {
            Changes = { plan.Changes },
            Withheld = { plan.Withheld },
            Cause = CommitCauses.SetEffectivity,
            DryRun = edit.IsDryRun,
        });
        commit.Changes.Add(release.Changes);
        return (commit, release.Preview);
    }

    /// <summary>At a draft's release, its notice's plan takes the place of its own ranges.</summary>
    private async Task RequireUnplannedAsync(Call call, List<ObjectVersion> named, EffectivityStamp scope)
    {
        foreach (var drafts in named.Where(one => one.IsOpenDraft()).GroupBy(one => one.ChangeId))
        {
            var listed = await new ChangeService.ChangeServiceClient(peers.AsSystem(call)).ListPlannedRangesAsync(
                new() { NoticeId = drafts.Key, VersionIds = { drafts.Select(one => one.Id) } });
            if (listed.Plans.FirstOrDefault(plan => plan.Effectivities.Any(scope.SharesScopeWith)) is { } planned)
            {
                var draft = drafts.First(one => one.Id == planned.VersionId);
                throw Refuse.Cannot(
                    ErrorReason.WrongState, "change the effectivity of", draft, "its notice plans those ranges",
                    "Add it to the notice again, with other ranges or to replan it.");
            }
        }
    }

    private async Task AuthorizeAsync(Call call, List<ObjectVersion> touched)
    {
        if ((await gate.AllowsAsync(call, Permissions.Read, touched)).Contains(false))
        {
            throw new RefusalException(
                ErrorReason.NotAuthorized, "That would change the ranges of a revision that you may not read.");
        }

        if (touched.Find(version => version.Lifecycle.Locked) is { } locked)
        {
            throw Refuse.Cannot(
                ErrorReason.Locked, "change the effectivity of", locked, $"it is {locked.Lifecycle.Hindrance()}",
                "Wait for the review to end.");
        }

        await gate.RequireAsync(call, Permissions.Modify, touched);
    }
}
