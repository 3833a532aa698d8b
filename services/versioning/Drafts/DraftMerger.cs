using Plm.Versioning.Editing;
using Plm.Versioning.Storage;

namespace Plm.Versioning.Drafts;

/// <summary>What merging a notice's drafts would do, and the drafts that must wait for a check-in.</summary>
internal sealed record DraftMergePlan(List<PlannedMerge> Merges, List<DraftLag> CheckedOut)
{
    public List<Version> Drafts => Merges.ConvertAll(merge => merge.Destination);

    public List<Version> Sources =>
    [
        .. Merges.SelectMany(merge => merge.FurtherSources.Prepend(merge.Source)),
        .. CheckedOut.SelectMany(lag => lag.Sources),
    ];
}

/// <summary>Merges what has been released since into the drafts of a notice.</summary>
internal sealed class DraftMerger(
    AccessGate gate, ReservationCheck reservations, Merger merger, DescribingLinks links, OverlappingOneOffs oneOffs)
{
    /// <summary>The choices collect the conflicts.</summary>
    public async Task<DraftMergePlan> PlanAsync(
        Session session, Version notice, List<MasterId> masterIds, MergeChoices choices)
    {
        var all = await VersionStore.LoadAsync(session, masterIds);
        var drafts = all.FindAll(version => version.IsOpenDraft && version.NoticeId == notice.Id);
        var (lags, lineage) = await LagsAsync(session, notice, drafts, all.ToLookup(version => version.MasterId));
        var ready = lags.FindAll(lag => lag.Draft.CheckedOutBy is null);

        IterationId BaseOf(Version draft, Version source) =>
            lineage.MergeBase(draft.IterationId, source.IterationId)!.Value;

        var iterationIds =
            from lag in ready
            from source in lag.Sources
            from id in new[] { BaseOf(lag.Draft, source), lag.Draft.IterationId, source.IterationId }
            select id;
        var toOwnDocuments = ToOwnDocuments(all, drafts);
        var contents = (await ContentStore.LoadAsync(session, [.. iterationIds]))
            .ToDictionary(one => one.Key, one => one.Value.Redirected([], toOwnDocuments));

        var merged = new OrderedDictionary<VersionId, PlannedMerge>();
        foreach (var (draft, sources) in ready)
        {
            var content = contents[draft.IterationId];
            foreach (var source in sources)
            {
                var theirs = merged.TryGetValue(source.Id, out var above) ? above.Merged : contents[source.IterationId];
                content = choices.Merge(draft.Number, contents[BaseOf(draft, source)], content, theirs);
            }

            merged[draft.Id] = new(draft, sources[0], content) { FurtherSources = sources[1..] };
        }

        return new([.. merged.Values], lags.FindAll(lag => lag.Draft.CheckedOutBy is not null));
    }

    /// <summary>Only someone who has settled a conflict becomes an author by it.</summary>
    public async Task SaveAsync(Session session, Version notice, DraftMergePlan plan, bool isAuthored)
    {
        var drafts = plan.Drafts;
        if (drafts.Count > 0)
        {
            drafts.ForEach(draft => draft.RequireAtRest("merge into"));
            await gate.RequireAsync(session.Call, Permissions.Modify, drafts);
            await reservations.RequireUnreservedAsync(session, session.Call.IsService ? [] : drafts);

            // A view version must descend from the iteration that the merge gives its upstream.
            var byId = drafts.ToDictionary(draft => draft.Id);
            int Depth(Version draft) =>
                draft.UpstreamId is { } id && byId.TryGetValue(id, out var upstream) ? Depth(upstream) + 1 : 0;

            foreach (var level in plan.Merges.GroupBy(merge => Depth(merge.Destination)).OrderBy(level => level.Key))
            {
                await merger.SaveAsync(session, [.. level], "Merged with the latest release");
            }

            await DraftStore.CreditToSystemAsync(session, isAuthored ? [] : drafts);
        }

        await links.FollowDraftsAsync(session, notice, fresh: []);
    }

    /// <summary>
    /// Where the notice drafts a document too, that draft describes the part, whatever was released in between.
    /// </summary>
    private static Dictionary<VersionId, VersionId> ToOwnDocuments(List<Version> all, List<Version> drafts)
    {
        var own = drafts.Where(draft => draft.Type.IsDocument).ToLookup(draft => draft.MasterId);
        return all.Where(version => own.Contains(version.MasterId))
            .ExceptBy(drafts.Select(draft => draft.Id), version => version.Id)
            .ToDictionary(
                version => version.Id,
                version => own[version.MasterId].MaxBy(draft => (!draft.IsOneOff, draft.Id.Value))!.Id);
    }

    private async Task<(List<DraftLag> Lags, Lineage Lineage)> LagsAsync(
        Session session, Version notice, List<Version> drafts, ILookup<MasterId, Version> revisions)
    {
        var overlapping = await oneOffs.FindAsync(session.Call, notice, drafts, revisions);
        var pairs = (
            from draft in drafts
            let inSeries = DraftRules.ReleaseBefore(draft, revisions[draft.MasterId])
            from released in overlapping[draft.Id].Append(inSeries).OfType<Version>()
            select (Draft: draft, Released: released)).ToList();
        if (pairs.Count == 0)
        {
            return ([], new([]));
        }

        var lineage = await LineageStore.LoadAsync(
            session, drafts.Concat(pairs.Select(pair => pair.Released)).Select(version => version.IterationId));

        // Whoever makes a one-off beside one that is released already has chosen not to build on it.
        bool WasPassedOver(Version draft, Version released) =>
            draft.IsOneOff && !(released.Lifecycle.ReleaseTime?.UtcDateTime > lineage.StartOf(draft.IterationId));

        var releases = pairs.Where(pair => !WasPassedOver(pair.Draft, pair.Released))
            .ToLookup(pair => pair.Draft.Id, pair => pair.Released);
        return (DraftLag.Find(drafts, releases, lineage), lineage);
    }
}
