namespace Plm.Versioning.Model;

/// <summary>Which of an object's versions is meant, when notices have drafts of it.</summary>
internal static class DraftRules
{
    /// <summary>
    /// The notice's own draft, or else the latest that is no other notice's, in the view of the latest version. An
    /// object that has nothing but another notice's draft has that.
    /// </summary>
    public static T? SeenBy<T>(VersionId notice, IReadOnlyCollection<T> versions)
        where T : VersionSummary
    {
        var latest = versions.MaxBy(version => version.Rank);
        var inView = versions.Where(version => version.View == latest?.View).ToList();
        return OwnOf(notice, inView)
            ?? inView.Where(version => version is { RevisionOrder: > 0, IsOpenDraft: false })
                .MaxBy(version => version.Rank)
            ?? (latest is { IsSetAside: false } ? latest : null);
    }

    /// <summary>The notice's draft for the main series. A one-off is only ever meant by name.</summary>
    public static T? OwnOf<T>(VersionId notice, IEnumerable<T> inView)
        where T : VersionSummary =>
        inView.Where(version => version.NoticeId == notice && !version.IsOneOff).MaxBy(version => version.Id.Value);

    /// <summary>
    /// The versions that a write by number alone could mean: the caller's own check-outs, or else all that are in work.
    /// More than one is a question for the caller.
    /// </summary>
    public static List<Version> Writable(Version latest, IEnumerable<Version> revisions)
    {
        var drafts = revisions
            .Where(version => version.View == latest.View && version.Id != latest.Id && !version.IsOneOff)
            .Where(version => version.IsOpenDraft || (version.IsBesideSeries && version.IsWorkingCopy))
            .ToList();
        if (drafts.Count == 0 || !latest.Lifecycle.NeedsRevising)
        {
            drafts.Insert(0, latest);
        }

        return drafts.Exists(draft => draft.IsWorkingCopy) ? drafts.FindAll(draft => draft.IsWorkingCopy) : drafts;
    }

    /// <summary>The last revision of a version's series that can no longer be edited, where new drafts start.</summary>
    public static Version? LastSettled(Version version, IEnumerable<Version> revisions) => revisions
        .Where(other => other.View == version.View && other is { RevisionOrder: > 0, Lifecycle.NeedsRevising: true })
        .MaxBy(other => other.RevisionOrder);

    /// <summary>The released revision whose changes a draft must have, if there is one.</summary>
    public static Version? ReleaseBefore(Version draft, IEnumerable<Version> revisions)
    {
        var released = revisions
            .Where(other => other.View == draft.View && other is { RevisionOrder: > 0, Lifecycle.IsEffective: true })
            .MaxBy(other => other.RevisionOrder);
        return released is not null && (draft.IsBesideSeries || released.Precedes(draft)) ? released : null;
    }

    /// <summary>The other released one-offs that go back to the same revision of the main series.</summary>
    public static List<Version> ReleasedOneOffsBeside(Version draft, IEnumerable<Version> revisions)
    {
        if (!draft.IsOneOff)
        {
            return [];
        }

        var byId = revisions.ToDictionary(version => version.Id);

        VersionId RootOf(VersionId id) => byId.GetValueOrDefault(id)?.OneOffOf is { } source ? RootOf(source) : id;

        return
        [
            .. from other in byId.Values
               where other is { IsOneOff: true, Lifecycle.IsEffective: true } && RootOf(other.Id) == RootOf(draft.Id)
               orderby other.Lifecycle.ReleaseTime
               select other,
        ];
    }
}
