using Plm.Platform.Events;
using Plm.Versioning.Catalog;
using Plm.Versioning.Storage;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Editing;

/// <summary>Works out and stores the moves of drafts into and out of the main series.</summary>
internal static class DraftMoves
{
    /// <summary>The versions that move when some are released, as they then are.</summary>
    /// <param name="session">The session.</param>
    /// <param name="released">What is released.</param>
    /// <param name="all">All versions of those objects.</param>
    public static async Task<List<Version>> AtReleaseAsync(
        Session session, IEnumerable<Version> released, IEnumerable<Version> all)
    {
        var entering = released.Where(version => version is { IsBesideSeries: true, IsSetAside: false }).ToList();
        if (entering.Count == 0)
        {
            return [];
        }

        var catalog = await TypeStore.LoadAsync(session);
        var revisions = all.ToLookup(version => version.MasterId);
        var moved = new List<Version>();
        foreach (var drafts in entering.GroupBy(draft => draft.MasterId))
        {
            var places = new DraftPlaces(revisions[drafts.Key], catalog);
            drafts.ToList().ForEach(places.Release);
            moved.AddRange(places.Changed);
        }

        return moved;
    }

    /// <summary>Takes open drafts out of the series of their locked objects.</summary>
    public static async Task PutBesideAsync(Session session, List<Version> drafts)
    {
        if (drafts.Count == 0)
        {
            return;
        }

        var catalog = await TypeStore.LoadAsync(session);
        var all = await VersionStore.LoadAsync(session, drafts.Select(draft => draft.MasterId));
        var revisions = all.ToLookup(version => version.MasterId);
        var moved = new List<Version>();
        foreach (var ofNotice in drafts.GroupBy(draft => draft.NoticeId!.Value))
        {
            var notice = await DraftStore.NoticeAsync(session, ofNotice.Key);
            foreach (var draft in ofNotice)
            {
                var places = new DraftPlaces(revisions[draft.MasterId], catalog);
                places.PutBeside(draft, notice.Number);
                moved.AddRange(places.Changed);
            }
        }

        await SaveAsync(session, moved, all);
    }

    public static async Task SaveAsync(Session session, List<Version> moved, IEnumerable<Version> before)
    {
        await DraftStore.SaveAsync(session, moved);
        var events = moved
            .Join(before, now => now.Id, was => was.Id, (now, was) => (Now: now, Was: was))
            .Where(one => one.Now.Revision != one.Was.Revision || one.Now.IsSetAside != one.Was.IsSetAside)
            .GroupBy(
                one => one.Now.IsSetAside ? "set-aside" : "relabeled",
                one => new Subject(one.Now.ToSubject())
                {
                    Details = { ["previous_revision"] = one.Was.Revision.Text },
                });
        foreach (var subjects in events)
        {
            await session.LogAsync(subjects.Key, subjects);
        }
    }
}
