using Plm.Versioning.Storage;

namespace Plm.Versioning.Editing;

/// <summary>Keeps every route from releasing a draft's unapproved edits, or from undoing a release.</summary>
internal static class DraftObstacles
{
    /// <summary>Why some of the versions cannot be released with the rest. It names no other version.</summary>
    public static async Task<Dictionary<VersionId, string>> FindAsync(
        Session session, List<Version> releasing, ILookup<MasterId, Version> revisions)
    {
        var releasingIds = releasing.Select(version => version.Id).ToHashSet();

        IEnumerable<Version> DraftsLeftBehind(Version version) =>
            revisions[version.MasterId].Where(other => other.IsOpenDraft && !releasingIds.Contains(other.Id));

        var obstacles = await AbandonedAsync(session, releasing, revisions);
        var suspects = releasing.FindAll(version => DraftsLeftBehind(version).Any());
        if (suspects.Count > 0)
        {
            var lineage = await LineageStore.LoadAsync(session, suspects.Select(version => version.IterationId));
            foreach (var version in suspects)
            {
                var draftIds = DraftsLeftBehind(version).Select(draft => draft.Id);
                if (lineage.VersionsBehind(version.IterationId).Overlaps(draftIds))
                {
                    obstacles.TryAdd(version.Id, "builds on the draft of an open notice, which must be released first");
                }
            }
        }

        foreach (var id in await DraftStore.DescribedBySetAsideAsync(session, releasing))
        {
            obstacles.TryAdd(id, "is described by a draft that has been set aside, so link another revision");
        }

        return obstacles;
    }

    /// <summary>For the commit of a release, whichever route it took.</summary>
    public static async Task RequireNoneAsync(
        Session session, List<Version> releasing, ILookup<MasterId, Version> revisions)
    {
        var obstacles = await FindAsync(session, releasing, revisions);
        foreach (var (id, cause) in await UnmergedAsync(session, releasing, revisions))
        {
            obstacles.TryAdd(id, cause);
        }

        if (releasing.Find(version => obstacles.ContainsKey(version.Id)) is { } blocked)
        {
            throw blocked.Cannot(ErrorReason.ReleaseBlocked, "release", $"it {obstacles[blocked.Id]}");
        }
    }

    /// <summary>The versions that are set aside or build on such a draft, each with the way out.</summary>
    public static async Task<Dictionary<VersionId, string>> AbandonedAsync(
        Session session, List<Version> versions, ILookup<MasterId, Version> revisions)
    {
        bool IsBranchOfSetAside(Version version) =>
            revisions[version.MasterId].Any(other => other.IsSetAside && other.Id == version.UpstreamId)
            && !revisions[version.MasterId].Any(other =>
                other.Lifecycle.IsSealed && other.View == version.View && other.UpstreamId == version.UpstreamId);

        var abandoned = await AbandonedBehindAsync(session, versions, revisions);
        var obstacles = new Dictionary<VersionId, string>();
        foreach (var version in versions)
        {
            if (version.IsSetAside)
            {
                obstacles[version.Id] = "has been set aside";
            }
            else if (IsBranchOfSetAside(version))
            {
                obstacles[version.Id] =
                    "was branched from a draft that has been set aside, so delete it, and branch anew";
            }
            else if (abandoned.Contains(version.Id))
            {
                obstacles[version.Id] = "has edits of a draft that has been set aside, so delete it, or merge that "
                    + "draft into it to keep them";
            }
        }

        return obstacles;
    }

    /// <summary>By version, the drafts whose edits it took before they were set aside.</summary>
    public static async Task<ILookup<VersionId, VersionId>> AbandonedBehindAsync(
        Session session, List<Version> versions, ILookup<MasterId, Version> revisions)
    {
        IEnumerable<IterationId> ReleasedBeside(Version version) =>
            revisions[version.MasterId].Where(other => other.Lifecycle.IsSealed).Select(other => other.IterationId);

        var suspects = versions.FindAll(version => revisions[version.MasterId].Any(other => other.IsSetAside));
        if (suspects.Count == 0)
        {
            return Array.Empty<VersionId>().ToLookup(id => id);
        }

        var times = await DraftStore.SetAsideTimesAsync(session, suspects.Select(version => version.MasterId));
        var lineage = await LineageStore.LoadAsync(
            session, suspects.SelectMany(version => ReleasedBeside(version).Append(version.IterationId)));
        return suspects
            .SelectMany(
                version => lineage.AbandonedBehind(version.IterationId, times, ReleasedBeside(version)),
                (version, draftId) => (version.Id, DraftId: draftId))
            .ToLookup(one => one.Id, one => one.DraftId);
    }

    /// <summary>
    /// The versions that lack what has been released, where they or what they were copied from stood beside another.
    /// </summary>
    public static async Task<Dictionary<VersionId, string>> UnmergedAsync(
        Session session, List<Version> releasing, ILookup<MasterId, Version> revisions)
    {
        var pairs = (
            from version in releasing
            let released = DraftRules.ReleaseBefore(version, revisions[version.MasterId])
            where released is not null
            select (Version: version, Released: released)).ToList();
        var all = pairs.SelectMany(pair => revisions[pair.Version.MasterId]).ToList();
        var movedIds = all.Count == 0 ? [] : (await DraftStore.MovedAsync(session, all)).ToHashSet();
        movedIds.UnionWith(all.Where(version => version.IsBesideSeries).Select(version => version.Id));
        pairs.RemoveAll(pair => !revisions[pair.Version.MasterId].Any(other => movedIds.Contains(other.Id)));
        if (pairs.Count == 0)
        {
            return [];
        }

        var lineage = await LineageStore.LoadAsync(
            session, pairs.SelectMany(pair => new[] { pair.Version.IterationId, pair.Released.IterationId }));
        return pairs
            .Where(pair => !lineage.Descends(pair.Version.IterationId, pair.Released.IterationId))
            .Where(pair => lineage.VersionsBehind(pair.Version.IterationId).Overlaps(movedIds))
            .ToDictionary(
                pair => pair.Version.Id,
                _ => "lacks the changes of a revision that was released since, so merge that in");
    }
}
