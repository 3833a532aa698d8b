namespace Plm.Change.Releases;

/// <summary>A cause that refuses a release. The child is set when the cause is that it is unreleased.</summary>
internal sealed record Blocker(ObjectVersion Subject, string Cause, ObjectVersion? Child = null)
{
    /// <summary>Words it without naming a version that the reader may not read.</summary>
    public string Describe(Func<ObjectVersion, bool> mayName)
    {
        var subject = mayName(Subject) ? Subject.Label : "A result";
        return Child is null
            ? $"{subject} {Cause}."
            : $"{subject} uses {(mayName(Child) ? Child.Number : "a part")}, {Cause}.";
    }
}

/// <summary>All that a release rests on, as it was read.</summary>
/// <param name="Notice">The notice.</param>
/// <param name="Results">The versions that it releases.</param>
/// <param name="Planned">Their planned stamps, by version id.</param>
/// <param name="Submitted">The iterations that went to review, by version id. Empty before a review.</param>
/// <param name="Children">The masters that each result uses, by version id.</param>
/// <param name="Revisions">All revisions of the results and their children, by master id.</param>
internal sealed record ReleasePlan(
    ObjectVersion Notice,
    List<ObjectVersion> Results,
    Dictionary<long, List<EffectivityStamp>> Planned,
    Dictionary<long, long> Submitted,
    ILookup<long, long> Children,
    ILookup<long, ObjectVersion> Revisions)
{
    public List<Blocker> Blockers()
    {
        // A child's version in another downstream view would not be picked for the result.
        static bool Serves(ObjectVersion child, ObjectVersion result) =>
            child.UpstreamId == 0 || child.View == result.View;

        var included = Results.ToLookup(result => result.MasterId);
        var unreleased =
            from result in Results
            from child in Children[result.Id].Distinct()
            where !included[child].Any(version => Serves(version, result))
                && !Revisions[child].Any(
                    version => version is { Lifecycle.Released: true, OneOffOf: 0 } && Serves(version, result))
            select new Blocker(result, "which is neither released nor in this notice", Revisions[child].Last());
        return [.. Causes(Notice), .. Results.SelectMany(Causes), .. unreleased];
    }

    /// <summary>The released revision that a result follows, if any.</summary>
    public ObjectVersion? PredecessorOf(ObjectVersion result) => Revisions[result.MasterId]
        .LastOrDefault(
            version => (version.Precedes(result) || version.Id == result.OneOffOf) && version.Lifecycle.Effective);

    /// <summary>
    /// Changes that alter nothing, but fail the commit if anything that the blockers rest on has moved.
    /// </summary>
    public IEnumerable<StampChange> Witnesses() => Results.SelectMany(result => Revisions[result.MasterId])
        .Concat(Revisions.SelectMany(
            revisions => revisions.Where(version => version.Lifecycle.Released).Reverse().DistinctBy(one => one.View)))
        .Select(version => new StampChange { VersionId = version.Id, Etag = version.Etag });

    private IEnumerable<Blocker> Causes(ObjectVersion version)
    {
        if (version.Lifecycle.Frozen)
        {
            yield return new(version, $"is already {version.State}");
            yield break;
        }

        if (version.CheckedOutBy.Length > 0)
        {
            yield return new(version, $"is checked out by {version.CheckedOutBy}");
        }

        if (version.Id == Notice.Id)
        {
            yield break;
        }

        if (Notice.Lifecycle.Locked && Submitted.GetValueOrDefault(version.Id) != version.IterationId)
        {
            yield return new(version, "is not the iteration that was submitted for approval");
        }

        if (Revisions[version.MasterId].Any(
            other => version.Precedes(other) && other.Lifecycle.Effective))
        {
            yield return new(version, "has been overtaken by the release of a later revision");
        }
        else if (PredecessorOf(version) is { } earlier && earlier.IterationId > version.BaseIterationId)
        {
            yield return new(
                version, "has been overtaken: an earlier revision was changed and released since, so merge that in");
        }
    }
}
