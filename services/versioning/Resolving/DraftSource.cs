namespace Plm.Versioning.Resolving;

/// <summary>One notice's drafts, laid over the released structure. No other notice's edits show.</summary>
/// <param name="session">The session.</param>
/// <param name="below">All versions.</param>
/// <param name="notice">The notice.</param>
/// <param name="question">The question that names it.</param>
internal sealed class DraftSource(Session session, TableSource below, VersionId notice, Question question)
    : LayeredSource(session, below)
{
    public override Task<List<Version>> VersionsAsync(MasterId[] ids) => Below.VersionsAsync(ids);

    public override Pick Choose(IReadOnlyList<VersionSummary> revisions, VersionPicker picker)
    {
        var released = picker.Choose(revisions.Where(version => version.Lifecycle.NeedsRevising));
        var own = revisions.Where(version => version.NoticeId == notice && picker.Reaches(version)).ToList();

        // A draft shows unless a nearer view has a released version of its own. A main draft hides a one-off.
        var rivals = own.OrderBy(draft => !draft.IsOneOff)
            .Select(draft => draft with { RevisionOrder = 1, OneOffOf = null, IsSetAside = false })
            .Concat(released.Version is { } other && !own.Exists(draft => draft.View == other.View) ? [other] : []);
        var nearest = picker.Latest.Choose(rivals).Version;
        if (own.Find(draft => draft.Id == nearest?.Id) is { } drafted)
        {
            return new(drafted, $"the draft of {question.Change}");
        }

        // What was never released has nothing but its work to show.
        return released.Version is null ? picker.Choose(revisions) : released;
    }
}
