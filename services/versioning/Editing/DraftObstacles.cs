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

        var obstacles = new Dictionary<VersionId, string>();
        foreach (var version in releasing)
        {
            if (version.IsSetAside)
            {
                obstacles[version.Id] = "has been set aside";
            }
            else if (revisions[version.MasterId].Any(other => other.IsSetAside && other.Id == version.UpstreamId))
            {
                obstacles[version.Id] = "was branched from a draft that has been set aside, so branch it anew";
            }
        }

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
        foreach (var version in await UnmergedAsync(session, releasing, revisions))
        {
            obstacles.TryAdd(version.Id, "lacks the changes of a revision that was released since, so merge that in");
        }

        if (releasing.Find(version => obstacles.ContainsKey(version.Id)) is { } blocked)
        {
            throw blocked.Cannot(ErrorReason.ReleaseBlocked, "release", $"it {obstacles[blocked.Id]}");
        }
    }

    /// <summary>Of the versions that stand or stood beside another, those that lack what has been released.</summary>
    private static async Task<List<Version>> UnmergedAsync(
        Session session, List<Version> releasing, ILookup<MasterId, Version> revisions)
    {
        var revised = releasing.FindAll(one => DraftRules.ReleaseBefore(one, revisions[one.MasterId]) is not null);
        if (revised.Count == 0)
        {
            return [];
        }

        var movedIds = (await DraftStore.MovedAsync(session, revised)).ToHashSet();
        var suspects = revised.FindAll(version => version.IsBesideSeries || movedIds.Contains(version.Id));
        return (await DraftLag.FindAsync(session, suspects, revisions)).ConvertAll(lag => lag.Draft);
    }
}
