using Plm.Versioning.Catalog;
using Plm.Versioning.Storage;

namespace Plm.Versioning.Editing;

/// <summary>Gives a notice its drafts, and takes them away. The caller holds the <see cref="StructureLock"/>.</summary>
internal sealed class Drafting(AccessGate gate, Revising revising, DescribingLinks links)
{
    /// <summary>Records that some locked versions are the notice's drafts.</summary>
    public static async Task<List<Version>> MarkAsync(Session session, Version notice, List<Version> versions)
    {
        var marked = versions.ConvertAll(version => version with { NoticeId = notice.Id });
        await DraftStore.SaveAsync(session, [.. marked.Where((_, index) => versions[index].NoticeId != notice.Id)]);
        return marked;
    }

    /// <summary>
    /// The notice's draft for each locked version, in order: the version itself if it is in work, and otherwise the
    /// draft that the notice has, or a new one. It warns of each version that brings edits along.
    /// </summary>
    public async Task<List<Version>> OpenAsync(
        Session session, Version notice, List<Version> starts, Action<string> warn)
    {
        var catalog = await TypeStore.LoadAsync(session);
        var all = await VersionStore.LoadAsync(session, starts.Select(one => one.MasterId), session.Call.Viewer());
        var revisions = all.ToLookup(version => version.MasterId);
        var existing = starts.ConvertAll(start => ExistingDraft(notice, start, revisions[start.MasterId]));
        var taken = existing.OfType<Version>().Where(draft => draft.NoticeId != notice.Id).ToList();
        await gate.RequireAsync(session.Call, Permissions.Modify, taken);
        foreach (var edited in await EditedAsync(session, taken, revisions))
        {
            warn($"{edited.Label} was in work, so its earlier edits are released with {notice.Number}.");
        }

        var orders = starts.Where((_, index) => existing[index] is null)
            .DistinctBy(start => (start.MasterId, start.View))
            .Select(start => Order(notice, start, [.. revisions[start.MasterId]], catalog))
            .ToList();
        var fresh = orders.Count > 0 ? await revising.DraftAsync(session, orders) : [];
        await MarkAsync(session, notice, [.. taken, .. fresh]);
        await links.FollowDraftsAsync(session, notice, fresh);

        var freshByPlace = fresh.ToDictionary(draft => (draft.MasterId, draft.View));
        var drafts = starts.Zip(existing, (start, draft) => draft ?? freshByPlace[(start.MasterId, start.View)]);
        return await VersionStore.ReloadAsync(session, [.. drafts], session.Call.Viewer());
    }

    /// <param name="session">The session.</param>
    /// <param name="notice">The notice.</param>
    /// <param name="only">The drafts that leave the notice, or null when the notice itself has ended.</param>
    /// <param name="keep">Leaves them in work, and does not set them aside.</param>
    public async Task EndAsync(Session session, Version notice, HashSet<VersionId>? only, bool keep)
    {
        var masterIds = only is null
            ? await MasterStore.LockAsync(session, await DraftStore.MastersAsync(session, notice.Id))
            : await MasterStore.LockAsync(session, only.Column(VersionRef.To));
        var all = await VersionStore.LoadAsync(session, masterIds);
        var catalog = await TypeStore.LoadAsync(session);

        bool Ends(Version version) => version.NoticeId == notice.Id
            && version is { IsSetAside: false, Lifecycle.IsSealed: false }
            && (only is null || only.Contains(version.Id));

        var changed = new List<Version>();
        foreach (var revisions in all.GroupBy(version => version.MasterId))
        {
            var places = new DraftPlaces(revisions, catalog);

            // View versions go first, while their labels have not yet followed those of the drafts above them.
            var ending = revisions.Where(Ends).Reverse().OrderByDescending(one => one.IsViewVersion ? one.Id.Value : 0);
            foreach (var draft in ending)
            {
                if (keep || draft.Lifecycle.IsFrozen)
                {
                    places.Keep(draft);
                }
                else
                {
                    places.SetAside(draft, notice.Number);
                }
            }

            changed.AddRange(places.Changed);
        }

        // A notice that goes on no longer shows what has left it.
        var leaving = all.Where(Ends).Select(version => version.Id).ToHashSet();
        changed = changed.ConvertAll(one =>
            only is not null && leaving.Contains(one.Id) ? one with { NoticeId = null } : one);
        var ended = changed.FindAll(version => leaving.Contains(version.Id));
        await links.RetreatAsync(session, notice, ended, all, noticeGoesOn: only is not null);
        await DraftMoves.SaveAsync(session, changed, all);
    }

    /// <summary>Those of some versions in work that differ from the released revision which they follow.</summary>
    private static async Task<IEnumerable<Version>> EditedAsync(
        Session session, List<Version> inWork, ILookup<MasterId, Version> revisions)
    {
        Version? SettledBefore(Version version)
        {
            var all = revisions[version.MasterId];
            var sourceId = version.OneOffOf ?? DraftRules.LastSettled(version, all)?.Id ?? version.UpstreamId;
            return all.FirstOrDefault(other => other.Id == sourceId && other.Lifecycle.NeedsRevising);
        }

        var pairs = (
            from version in inWork
            let settled = SettledBefore(version)
            where settled is not null
            select (Work: version, SettledId: settled.IterationId)).ToList();
        if (pairs.Count == 0)
        {
            return [];
        }

        var contents = await ContentStore.LoadAsync(
            session, [.. pairs.SelectMany(pair => new[] { pair.Work.IterationId, pair.SettledId })]);
        return pairs.Where(pair => !contents[pair.Work.IterationId].HasSame(contents[pair.SettledId]))
            .Select(pair => pair.Work);
    }

    /// <summary>Null when the notice needs a new one.</summary>
    private static Version? ExistingDraft(Version notice, Version start, IEnumerable<Version> revisions)
    {
        start.RequireOutsideSandbox("add");
        if (start.IsOpenDraft && start.NoticeId != notice.Id)
        {
            throw start.Cannot(
                ErrorReason.InUse, "add", "it is under another notice", "Release that first, or take it off.");
        }

        if (!start.Lifecycle.NeedsRevising && !start.IsSetAside)
        {
            return start;
        }

        var open = revisions.Where(one => one.View == start.View && one.IsOpenDraft).ToList();
        if (!start.IsSetAside && start.Id != DraftRules.LastSettled(start, revisions)?.Id)
        {
            // The main series has gone on, so only a one-off can follow this revision.
            return open.Find(one => one.NoticeId == notice.Id && one.OneOffOf == start.Id);
        }

        var own = DraftRules.OwnOf(notice.Id, open);
        if (own is not null && start.IsSetAside)
        {
            throw start.Cannot(ErrorReason.InUse, "add", $"the notice has {own.Label}", "Merge it into that.");
        }

        return own;
    }

    private static (Version Source, Version Settled, RevisionPlace Place) Order(
        Version notice, Version start, List<Version> revisions, TypeCatalog catalog)
    {
        var settled = DraftRules.LastSettled(start, revisions);
        if (settled is null || start.IsOneOff || (settled.Id != start.Id && !start.IsSetAside))
        {
            var because = settled is null ? "no revision is released" : "it has a later revision";
            throw start.Cannot(
                ErrorReason.WrongState,
                "revise",
                start.IsOneOff ? "it is a one-off" : because,
                start.IsSetAside ? "Merge it into a revision that is in work." : "Make a one-off of it instead.");
        }

        return (start, settled, new DraftPlaces(revisions, catalog).ForNewDraft(settled, notice.Number));
    }
}
