namespace Plm.Versioning.Model;

/// <summary>One revision at one iteration, with all that is known of it but its lines, files and links.</summary>
internal sealed record Version : VersionSummary
{
    public required Filing Filing { get; init; }

    /// <summary>The series that the revision's label comes from.</summary>
    public required string Series { get; init; }

    /// <summary>Changes with every write to the version, but not with its indicators.</summary>
    public required string Etag { get; init; }

    public required string? CheckedOutBy { get; init; }

    /// <summary>At least one sandbox has it checked out.</summary>
    public required bool HasSandboxCopies { get; init; }

    public required AttributeSet Attributes { get; init; }

    public required string Author { get; init; }

    public required string Note { get; init; }

    /// <summary>Null for a working copy, and for a first iteration that has not been read back.</summary>
    public required DateTimeOffset? CheckInTime { get; init; }

    /// <summary>How the iteration was retired, if it was.</summary>
    public required Retired? Retired { get; init; }

    /// <summary>The iteration that the version began as a copy of.</summary>
    public required IterationId? BaseIterationId { get; init; }

    /// <summary>For a view version, the upstream iteration that it has last taken in.</summary>
    public required IterationId? UpstreamIterationId { get; init; }

    /// <summary>The iteration that upstream has now, when that is another.</summary>
    public required IterationId? NewerUpstreamIterationId { get; init; }

    public RevisionPlace Place => new(Revision, RevisionOrder, Series, OneOffOf);

    public Version At(RevisionPlace place) =>
        this with { Revision = place.Label, RevisionOrder = place.Order, Series = place.Series };

    public static string EtagOf(VersionId id, long writes) => $"{id}-{writes}";
}

/// <summary>The way in which an iteration was retired. Tables and answers hold the text.</summary>
internal sealed record Retired(string Text)
{
    public static Retired RolledBack { get; } = new("rolled-back");

    public static Retired RolledUp { get; } = new("rolled-up");
}
