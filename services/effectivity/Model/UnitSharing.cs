using Plm.Effectivity.V1;

namespace Plm.Effectivity.Model;

/// <summary>
/// Shares the units of one kind and context among the revisions of one view. Each released revision has the ranges
/// that were approved for it, less those approved for the revisions released after it. So closing off and giving back
/// are one calculation.
/// </summary>
internal sealed class UnitSharing(
    RangeFormat format, EffectivityStamp scope, List<ObjectVersion> revisions, RangeEdit edit)
{
    private readonly List<(ObjectVersion Version, Assignment Assignment)> _assignedLater = [];

    /// <summary>What is approved for the revisions settled so far, which are those released later.</summary>
    private RangeSet _claimed = new(format, []);

    /// <summary>The new stamps, by version id.</summary>
    public Dictionary<long, EffectivityStamp> Stamps { get; } = [];

    /// <summary>What revisions were assigned, and later ones keep.</summary>
    public List<StampChange> Withheld { get; } = [];

    public void Settle()
    {
        foreach (var version in revisions.Where(one => !edit.CountsAfterwards(one)))
        {
            SettleUnreleased(version);
        }

        var released = revisions.FindAll(edit.CountsAfterwards);
        if (!revisions.Exists(edit.Moves) && !released.Exists(version => AssignmentOf(version) is not null))
        {
            return;
        }

        foreach (var version in Enumerable.Reverse(ReleaseOrder.Of(released)))
        {
            if (AssignmentOf(version) is { } assignment)
            {
                SettleAssigned(version, assignment);
                _assignedLater.Add((version, assignment));
            }
            else if (StampOf(version) is { } stamp)
            {
                SettleOther(version, stamp);
            }
        }
    }

    private static RangeCause CauseOf(Assignment assignment) =>
        assignment.Stamp.Cause == RangeCause.Inherited ? RangeCause.Inherited : RangeCause.Set;

    /// <summary>Its ranges are only planned, so it takes nothing and gives up nothing.</summary>
    private void SettleUnreleased(ObjectVersion version)
    {
        var old = StampOf(version);
        var assignment = AssignmentOf(version);
        if (assignment?.Stamp.Cause == RangeCause.Cleared)
        {
            Stamps[version.Id] = assignment.Stamp;
        }
        else if (assignment is { CloseOffOnly: false })
        {
            var given = RangeSet.Of(format, assignment.Stamp);
            if (old?.Cause != CauseOf(assignment) || !Has(old, given))
            {
                Put(version, given, given, CauseOf(assignment));
            }
        }
        else if (old is not null && edit.Moves(version))
        {
            Stamps[version.Id] = new(old) { Cause = RangeCause.Withdrawn };
        }
    }

    private void SettleAssigned(ObjectVersion version, Assignment assignment)
    {
        if (assignment.Stamp.Cause == RangeCause.Cleared)
        {
            Stamps[version.Id] = assignment.Stamp;
            return;
        }

        var given = RangeSet.Of(format, assignment.Stamp);
        if (assignment.CloseOffOnly)
        {
            return;
        }

        if (given.Intersect(_claimed) is { IsEmpty: false } withheld)
        {
            Withheld.Add(new() { VersionId = version.Id, Effectivities = { withheld.ToStamp(scope) } });
        }

        // Whoever corrects a range sees only the units that the revision has. It stays next in line for the others.
        var before = ApprovedFor(version);
        Claim(version, given.Union(before.Intersect(_claimed)), before, CauseOf(assignment));
    }

    private void SettleOther(ObjectVersion version, EffectivityStamp stamp)
    {
        // Ranges in a former format are set again, the earliest revision first. Only closing them off is refused.
        if (stamp.KeySpace != format.KeySpace && _assignedLater.Count == 0)
        {
            return;
        }

        var had = RangeSet.Of(format, stamp);
        var before = ApprovedFor(version);
        var approved = before.Except(TakenForGood(version));
        var gainsNothing = had.Includes(approved.Except(_claimed));
        var cause = gainsNothing ? RangeCause.ClosedOff : RangeCause.GivenBack;
        Claim(version, approved, before, edit.Moves(version) ? RangeCause.Set : cause);
    }

    private void Claim(ObjectVersion version, RangeSet approved, RangeSet approvedBefore, RangeCause cause)
    {
        var actual = approved.Except(_claimed);
        _claimed = _claimed.Union(approved);
        if (edit.Moves(version) || !Has(StampOf(version), actual) || !approved.IsSameAs(approvedBefore))
        {
            Put(version, actual, approved, cause);
        }
    }

    /// <summary>
    /// What a revision gives up to one whose claim the next calculation would not find above it: one that keeps no
    /// range itself, or one with an earlier label that is released after it.
    /// </summary>
    private RangeSet TakenForGood(ObjectVersion version)
    {
        var intervals =
            from later in _assignedLater
            let hasEarlierLabel = later.Version.RevisionOrder > 0 && later.Version.IsEarlierThan(version)
            where later.Assignment.CloseOffOnly || hasEarlierLabel
            from range in later.Assignment.Stamp.Keys
            select Interval.Of(range);
        return new(format, intervals);
    }

    /// <summary>
    /// Beyond its ranges, only what another revision has counts. Release 0.1.0 gave nothing back, and a gap that it
    /// left must not close as a side effect of a change to other units.
    /// </summary>
    private RangeSet ApprovedFor(ObjectVersion version)
    {
        if (StampOf(version) is not { } stamp || stamp.KeySpace != format.KeySpace)
        {
            return new(format, []);
        }

        var held = revisions.Select(StampOf).OfType<EffectivityStamp>()
            .Where(other => other.KeySpace == format.KeySpace)
            .SelectMany(other => other.Keys);
        var approved = new RangeSet(format, (stamp.Approved?.Keys ?? stamp.Keys).Select(Interval.Of));
        return approved.Intersect(new(format, held.Select(Interval.Of))).Union(RangeSet.Of(format, stamp));
    }

    private void Put(ObjectVersion version, RangeSet actual, RangeSet approved, RangeCause cause)
    {
        var stamp = actual.ToStamp(scope);
        var whole = approved.ToStamp(scope);
        stamp.Approved = new() { Ranges = whole.Ranges, Keys = { whole.Keys } };
        stamp.Cause = cause;
        Stamps[version.Id] = stamp;
    }

    private bool Has(EffectivityStamp? stamp, RangeSet ranges) =>
        stamp?.KeySpace == format.KeySpace && RangeSet.Of(format, stamp).IsSameAs(ranges);

    private EffectivityStamp? StampOf(ObjectVersion version) =>
        version.Effectivities.FirstOrDefault(scope.SharesScopeWith);

    private Assignment? AssignmentOf(ObjectVersion version) =>
        edit.Assignments.LastOrDefault(assignment => assignment.VersionId == version.Id);
}
