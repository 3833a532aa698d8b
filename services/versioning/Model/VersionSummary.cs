namespace Plm.Versioning.Model;

/// <summary>
/// One revision at one iteration, with what picking it, checking access to it and showing it in a BOM need. The cache
/// holds a million of these, so all else is in <see cref="Version"/>.
/// </summary>
internal record VersionSummary
{
    public required VersionId Id { get; init; }

    public required Master Master { get; init; }

    public required RevisionLabel Revision { get; init; }

    /// <summary>
    /// The place in its view's main series, from 1. Outside the series it is negative, and the newest is lowest.
    /// </summary>
    public required int RevisionOrder { get; init; }

    /// <summary>For a one-off, the version that it branches from.</summary>
    public required VersionId? OneOffOf { get; init; }

    /// <summary>Null when the object is the same in all views.</summary>
    public required ViewName? View { get; init; }

    /// <summary>For a view version, the version that it was branched from.</summary>
    public required VersionId? UpstreamId { get; init; }

    /// <summary>The user who made the version, or took it over.</summary>
    public required string Owner { get; init; }

    public required IterationId IterationId { get; init; }

    /// <summary>A working copy has no number yet, and shows that of the last check-in.</summary>
    public required int Iteration { get; init; }

    public required LifecycleFacts Lifecycle { get; init; }

    public required IReadOnlyList<RangeStamp> Ranges { get; init; }

    public required IReadOnlyList<string> Indicators { get; init; }

    /// <summary>It is a view version whose upstream has moved on.</summary>
    public required bool IsOutOfDate { get; init; }

    public bool IsWorkingCopy { get; init; }

    /// <summary>For a sandbox's copy, the version that was checked out.</summary>
    public VersionId? OriginalId { get; init; }

    /// <summary>It is a sandbox's copy or new object that has been checked in.</summary>
    public bool IsTerminal { get; init; }

    /// <summary>The notice whose draft it is, or was when it was released or that notice was canceled.</summary>
    public VersionId? NoticeId { get; init; }

    /// <summary>It is a draft that was given up.</summary>
    public bool IsSetAside { get; init; }

    public bool IsOpenDraft => NoticeId is not null && !IsSetAside && !Lifecycle.NeedsRevising;

    /// <summary>It is a draft that has no place in the main series, so it is never the latest.</summary>
    public bool IsBesideSeries => IsSetAside || (RevisionOrder < 0 && !IsOneOff && !IsInSandbox);

    public MasterId MasterId => Master.Id;

    public MasterId IdentityId => Master.IdentityId;

    public PartNumber Number => Master.Number;

    public TypePath Type => Master.Type;

    public SandboxName? Sandbox => Master.Sandbox;

    public StateName State => Lifecycle.State;

    public bool IsOneOff => OneOffOf is not null;

    public bool IsViewVersion => UpstreamId is not null;

    public bool IsInSandbox => Sandbox is not null;

    /// <summary>As in "GEAR-12 B", "GEAR-12 B.A (Manufacturing)" or "GEAR-12 B in trial".</summary>
    public string Label =>
        $"{Number} {Revision}{(IsViewVersion ? $" ({View})" : "")}{(IsInSandbox ? $" in {Sandbox}" : "")}";

    /// <summary>As in "B.2".</summary>
    public string IterationLabel => $"{Revision}.{Iteration}";

    /// <summary>Orders an object's versions so that the latest in the view where it began comes last.</summary>
    public (bool, int) Rank => (!IsViewVersion, RevisionOrder);

    /// <summary>
    /// The order of two released revisions in one view. The main series goes by its order, and all else by the time of
    /// release, or with none by which was made first.
    /// </summary>
    public bool WasReleasedBefore(VersionSummary other)
    {
        if (RevisionOrder > 0 && other.RevisionOrder > 0)
        {
            return RevisionOrder < other.RevisionOrder;
        }

        var byTime = Nullable.Compare(Lifecycle.ReleaseTime, other.Lifecycle.ReleaseTime);
        return byTime == 0 ? Id.Value < other.Id.Value : byTime < 0;
    }

    /// <summary>Whether this is in the main series of the other's view, and comes before the other there.</summary>
    public bool Precedes(VersionSummary other) =>
        RevisionOrder > 0 && View == other.View && RevisionOrder < other.RevisionOrder;
}
