namespace Plm.Versioning.Model;

/// <summary>What some iterations were copied from and have merged in, back to the first.</summary>
internal sealed class Lineage(IEnumerable<Lineage.Step> steps)
{
    private readonly Dictionary<IterationId, Step> _steps = steps.ToDictionary(step => step.Id);

    public IEnumerable<VersionId> Versions => _steps.Values.Select(step => step.VersionId).Distinct();

    /// <summary>Whether one version's latest iteration has all of another's, its rollbacks included.</summary>
    public bool Descends(IterationId iteration, IterationId ancestor) => MergeBase(iteration, ancestor) == ancestor;

    /// <summary>The versions from which an iteration has taken anything, its own included.</summary>
    public HashSet<VersionId> VersionsBehind(IterationId iteration) =>
        [.. AncestryOf(iteration).Select(step => step.VersionId)];

    /// <summary>The other versions behind an iteration, but for released ones and all that those have had.</summary>
    public IEnumerable<VersionId> UnreleasedBehind(IterationId iteration, HashSet<VersionId> released)
    {
        var ancestry = AncestryOf(iteration);
        var settled = AncestryOf(ancestry.Where(step => released.Contains(step.VersionId)).Select(step => step.Id));
        return ancestry.Except(settled).Select(step => step.VersionId)
            .Where(id => id != _steps[iteration].VersionId)
            .Distinct();
    }

    /// <summary>When the version of an iteration was made.</summary>
    public DateTime? StartOf(IterationId iteration) => AncestryOf(iteration)
        .Where(step => step.VersionId == _steps[iteration].VersionId)
        .Min(step => step.CheckInTime);

    /// <summary>
    /// The drafts whose edits an iteration took before they were set aside. What was copied or merged from such a draft
    /// afterwards was taken on purpose, with all that the draft builds on. What a release had already does not count.
    /// </summary>
    public HashSet<VersionId> AbandonedBehind(
        IterationId iteration,
        IReadOnlyDictionary<VersionId, DateTime> setAsideTimes,
        IEnumerable<IterationId> released)
    {
        var ancestry = AncestryOf(iteration);
        var takenOnPurpose =
            from step in ancestry
            from parentId in step.ParentIds
            let source = _steps[parentId].VersionId
            where source != step.VersionId && setAsideTimes.TryGetValue(source, out var time) && step.CheckInTime > time
            from versionId in VersionsBehind(parentId)
            select versionId;
        var unreleased = ancestry.Except(released.SelectMany(AncestryOf)).Select(step => step.VersionId);
        return [.. unreleased.Where(setAsideTimes.ContainsKey).Except(takenOnPurpose)];
    }

    /// <summary>
    /// Where a merge of two versions' latest iterations starts: the newest that both have had. One that was rolled back
    /// counts while one side still builds on it and the other has gone back, so that the way back is a change.
    /// </summary>
    public IterationId? MergeBase(IterationId oursId, IterationId theirsId)
    {
        var ours = AncestryOf(oursId);
        var theirs = AncestryOf(theirsId);

        bool IsShared(Step step) => (HasUndone(oursId, ours, step), HasUndone(theirsId, theirs, step)) switch
        {
            (false, false) => ours.Contains(step) && theirs.Contains(step),
            (true, false) => theirs.Contains(step),
            (false, true) => ours.Contains(step),
            (true, true) => false,
        };

        return ours.Union(theirs).Where(IsShared).MaxBy(step => step.Id.Value)?.Id;
    }

    /// <summary>A side knows of a rollback if it is that version, or has taken from that version since.</summary>
    private bool HasUndone(IterationId latest, HashSet<Step> ancestry, Step undone)
    {
        if (undone.RollbackTime is not { } time)
        {
            return false;
        }

        var takenSince = ancestry.Where(step => step.CheckInTime > time).SelectMany(step => step.ParentIds);
        return takenSince.Prepend(latest).Any(id => _steps[id].VersionId == undone.VersionId);
    }

    private HashSet<Step> AncestryOf(IterationId iteration) => AncestryOf([iteration]);

    private HashSet<Step> AncestryOf(IEnumerable<IterationId> iterations)
    {
        var found = new HashSet<Step>();
        var waiting = new Stack<IterationId>(iterations);
        while (waiting.TryPop(out var id))
        {
            if (_steps.TryGetValue(id, out var step) && found.Add(step))
            {
                Array.ForEach(step.ParentIds, waiting.Push);
            }
        }

        return found;
    }

    internal sealed record Step(
        IterationId Id, VersionId VersionId, IterationId[] ParentIds, DateTime? CheckInTime, DateTime? RollbackTime);
}
