namespace Plm.Versioning.Model;

/// <summary>A revision's label and its place among the revisions of its view.</summary>
internal sealed record RevisionPlace(RevisionLabel Label, int Order, string Series, VersionId? OneOffOf);

/// <summary>A version that is about to be made, and has no life-cycle stamp yet.</summary>
internal sealed record VersionDraft(
    VersionId Id, IterationId IterationId, Master Master, Filing Filing, RevisionPlace Place, AttributeSet Attributes)
{
    public ViewName? View { get; init; }

    public VersionId? UpstreamId { get; init; }

    public IterationId? UpstreamIterationId { get; init; }

    public VersionId? OriginalId { get; init; }

    /// <summary>The iteration that it begins as a copy of. Null for a new object.</summary>
    public IterationId? BaseIterationId { get; init; }

    /// <summary>The stamp of the revision whose life cycle it continues, if it does.</summary>
    public LifecycleFacts? Predecessor { get; init; }

    /// <summary>The team template that was asked for, if any.</summary>
    public string? Team { get; init; }

    /// <summary>A draft that is like the source in all but its ids, and starts a life cycle of its own.</summary>
    public static VersionDraft CopyOf(Version source, VersionId id, IterationId iterationId) =>
        new(id, iterationId, source.Master, source.Filing, source.Place, source.Attributes)
        {
            View = source.View,
            UpstreamId = source.UpstreamId,
            UpstreamIterationId = source.UpstreamIterationId,
            OriginalId = source.OriginalId,
            BaseIterationId = source.IterationId,
        };

    /// <summary>The version at its first iteration, which gets its time when it is stored.</summary>
    public Version Start(LifecycleFacts lifecycle, string user) => new()
    {
        Id = Id,
        Master = Master,
        Filing = Filing,
        Revision = Place.Label,
        RevisionOrder = Place.Order,
        Series = Place.Series,
        OneOffOf = Place.OneOffOf,
        View = View,
        UpstreamId = UpstreamId,
        UpstreamIterationId = UpstreamIterationId,
        NewerUpstreamIterationId = null,
        IsOutOfDate = false,
        OriginalId = OriginalId,
        Owner = user,
        Etag = Version.EtagOf(Id, writes: 1),
        Lifecycle = lifecycle,
        Ranges = [],
        Indicators = [],
        CheckedOutBy = null,
        HasSandboxCopies = false,
        IterationId = IterationId,
        Iteration = 1,
        BaseIterationId = BaseIterationId,
        Attributes = Attributes,
        Author = user,
        Note = "",
        CheckInTime = null,
        Retired = null,
    };
}
