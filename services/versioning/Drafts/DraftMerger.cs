using Plm.Versioning.Editing;
using Plm.Versioning.Storage;

namespace Plm.Versioning.Drafts;

/// <summary>What merging a notice's drafts would do, and the drafts that must wait for a check-in.</summary>
internal sealed record DraftMergePlan(List<PlannedMerge> Merges, List<DraftLag> CheckedOut)
{
    public List<Version> Drafts => Merges.ConvertAll(merge => merge.Destination);

    public List<Version> Sources =>
        [.. Merges.Select(merge => merge.Source), .. CheckedOut.Select(lag => lag.Released)];
}

/// <summary>Merges what has been released since into the drafts of a notice.</summary>
internal sealed class DraftMerger(AccessGate gate, ReservationCheck reservations, Merger merger, DescribingLinks links)
{
    /// <summary>The choices collect the conflicts.</summary>
    public static async Task<DraftMergePlan> PlanAsync(
        Session session, Version notice, List<MasterId> masterIds, MergeChoices choices)
    {
        var all = await VersionStore.LoadAsync(session, masterIds);
        var drafts = all.FindAll(version => version.IsOpenDraft && version.NoticeId == notice.Id);
        var lags = await DraftLag.FindAsync(session, drafts, all.ToLookup(version => version.MasterId));
        var checkedOut = lags.FindAll(lag => lag.Draft.CheckedOutBy is not null);
        var ready = lags.FindAll(lag => lag.Draft.CheckedOutBy is null);
        var contents = await ContentStore.LoadAsync(
            session, [.. ready.SelectMany(lag => new[] { lag.Base, lag.Draft.IterationId, lag.Released.IterationId })]);

        // Where the notice drafts a document too, that draft describes the part, whatever was released in between.
        var ownIds = drafts.ToLookup(draft => draft.MasterId, draft => draft.Id);
        var toOwnDocuments = all.Where(version => version.Type.IsDocument && ownIds.Contains(version.MasterId))
            .ToDictionary(version => version.Id, version => ownIds[version.MasterId].MaxBy(id => id.Value));

        Content ContentOf(IterationId id) => contents[id].Redirected([], toOwnDocuments);

        var merges = new List<PlannedMerge>();
        foreach (var (draft, released, shared) in ready)
        {
            var merged = choices.Merge(
                draft.Number, ContentOf(shared), ContentOf(draft.IterationId), ContentOf(released.IterationId));
            merges.Add(new(draft, released, merged));
        }

        return new(merges, checkedOut);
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
            await merger.SaveAsync(session, plan.Merges, "Merged with the latest release");
            await DraftStore.CreditToSystemAsync(session, isAuthored ? [] : drafts);
        }

        await links.FollowDraftsAsync(session, notice, fresh: []);
    }
}
