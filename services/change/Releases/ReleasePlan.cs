using Plm.Change.Impacts;
using Plm.Change.Items;
using Plm.Change.Links;
using Plm.Change.V1;

namespace Plm.Change.Releases;

/// <summary>A cause that refuses a release. The child is set when the cause is that it is unreleased.</summary>
internal sealed record Blocker(ObjectVersion Subject, string Cause, ObjectVersion? Child = null)
{
    /// <summary>Words it without naming a version that the reader may not read.</summary>
    public string Describe(Func<ObjectVersion, bool> mayName)
    {
        var subject = !mayName(Subject)
            ? "A result"
            : Subject.Kind() == ItemKind.Other ? Subject.Label : Subject.Number;
        return Child is null
            ? $"{subject} {Cause}."
            : $"{subject} uses {(mayName(Child) ? Child.Number : "a part")}, {Cause}.";
    }
}

/// <summary>All that a release rests on as it was read, and all that it would commit.</summary>
internal sealed record ReleasePlan(ObjectVersion Notice, List<ObjectVersion> Tasks, List<ObjectVersion> Results)
{
    /// <summary>The resulting links, by version id.</summary>
    public required ILookup<long, ItemLink> Links { get; init; }

    /// <summary>The iterations that went to review, by version id. Empty before a review.</summary>
    public required Dictionary<long, long> Submitted { get; init; }

    /// <summary>The masters that each result uses, by version id.</summary>
    public required ILookup<long, long> Children { get; init; }

    /// <summary>All revisions of the results and their children, by master id.</summary>
    public required ILookup<long, ObjectVersion> Revisions { get; init; }

    /// <summary>The results' iterations that do not descend from that of the released revision before them.</summary>
    public HashSet<long> Unmerged { get; init; } = [];

    /// <summary>The life-cycle stamp that each version gets, by its id.</summary>
    public Dictionary<long, LifecycleStamp> NextStamps { get; init; } = [];

    public List<StampChange> Changes { get; init; } = [];

    public ImpactPlan Impacts { get; init; } = new();

    /// <summary>What other services and delegates have refused.</summary>
    public List<Blocker> Refusals { get; init; } = [];

    /// <summary>The revision that a result follows, if any: the last that is released, or meets a condition.</summary>
    public static ObjectVersion? PredecessorOf(
        ObjectVersion result, ILookup<long, ObjectVersion> revisions, Func<ObjectVersion, bool>? orIf = null) =>
        revisions[result.MasterId].LastOrDefault(version =>
            (version.IsEarlierThan(result) || version.Id == result.OneOffOf)
                && (version.Lifecycle.Effective || orIf?.Invoke(version) == true));

    public LinkDetails DetailsOf(ObjectVersion result) => ItemLink.Preferred(Links[result.Id]).Details;

    /// <summary>Whether it is to be released, and not, say, made obsolete.</summary>
    public bool Releases(ObjectVersion version) => NextStamps.GetValueOrDefault(version.Id)?.Released == true;

    public List<Blocker> Blockers()
    {
        // A child's version in another downstream view would not be picked for the result.
        bool Serves(ObjectVersion child, ObjectVersion result) => (child.UpstreamId == 0 || child.View == result.View)
            && (
                NextStamps.ContainsKey(child.Id)
                    ? Releases(child)
                    : Links.Contains(child.Id) || child is { Lifecycle.Released: true, OneOffOf: 0 });

        var unreleased = from result in Results
                         where Releases(result)
                         from child in Children[result.Id].Distinct()
                         where !Revisions[child].Any(version => Serves(version, result))
                         let cause = Revisions[child].Any(version => NextStamps.ContainsKey(version.Id))
                             ? "which this notice withdraws"
                             : "which is neither released nor in this notice"
                         select new Blocker(result, cause, Revisions[child].Last());
        var checkedOut = Results.Concat(Tasks).Prepend(Notice).Where(one => one.CheckedOutBy.Length > 0)
            .Select(one => new Blocker(one, $"is checked out by {one.CheckedOutBy}"));
        var lost = Submitted.Keys.Except(Results.Select(result => result.Id)).Take(1)
            .Select(_ => new Blocker(Notice, "no longer has all the results that were submitted"));
        return
        [
            .. Refusals, .. lost, .. checkedOut,
            .. Results.Where(result => NextStamps.ContainsKey(result.Id)).SelectMany(Causes), .. unreleased,
        ];
    }

    /// <summary>
    /// Changes that alter nothing, but fail the commit if anything that the blockers rest on has moved.
    /// </summary>
    public IEnumerable<StampChange> Witnesses() => Results.SelectMany(result => Revisions[result.MasterId])
        .Concat(
            Revisions.SelectMany(revisions =>
                revisions.Where(version => version.Lifecycle.Released).Reverse().DistinctBy(one => one.View)))
        .Select(version => new StampChange { VersionId = version.Id, Etag = version.Etag });

    private IEnumerable<Blocker> Causes(ObjectVersion result)
    {
        var plans = Links[result.Id].Select(link => link.Details);
        var overtaken = Releases(result)
            && Revisions[result.MasterId].Any(other => result.IsEarlierThan(other) && other.Lifecycle.Effective);
        (bool Holds, string Cause)[] causes =
        [
            (
                Notice.Lifecycle.Locked && Submitted.GetValueOrDefault(result.Id) != result.IterationId,
                "is not the iteration that was submitted for approval"),
            (
                result.Lifecycle is { Locked: true, LeadId: not 0 } held && held.LeadId != Notice.Id
                    || result.Lifecycle.AtGate,
                "is held by another review"),
            (
                plans.Select(one => one.Planned).Where(planned => planned.Count > 0).Distinct().Skip(1).Any()
                    || plans.DistinctBy(one => one.TargetState).Skip(1).Any(),
                "has duplicate links with different plans"),
            (overtaken, "has been overtaken by the release of a later revision"),
            (
                !overtaken && Unmerged.Contains(result.IterationId),
                "has been overtaken: an earlier revision has changes that it lacks, so merge that in"),
        ];
        return causes.Where(cause => cause.Holds).Select(cause => new Blocker(result, cause.Cause));
    }
}
