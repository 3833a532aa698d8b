namespace Plm.Versioning.Model;

/// <summary>New stamps for one version.</summary>
/// <param name="VersionId">The version.</param>
/// <param name="Lifecycle">Replaces the life-cycle stamp, unless it is null.</param>
/// <param name="Ranges">Each replaces the stamp of its scope.</param>
internal sealed record StampUpdate(VersionId VersionId, LifecycleFacts? Lifecycle, IReadOnlyList<RangeStamp> Ranges)
{
    /// <summary>Who wanted the ranges changed, if that is not the user who commits.</summary>
    public string? RangeAuthor { get; init; }

    /// <summary>Why, if the commit's comment does not say.</summary>
    public string? RangeReason { get; init; }

    /// <summary>Whether it releases the version for the first time.</summary>
    public bool Releases(Version version) => Lifecycle is { IsEffective: true } && !version.Lifecycle.IsSealed;

    public Version ApplyTo(Version version)
    {
        var kept = version.Ranges.Where(old => !Ranges.Any(stamp => stamp.Scope == old.Scope));
        var given = Ranges.Where(stamp => stamp.Cause != StampCause.Cleared);
        return version with { Lifecycle = Lifecycle ?? version.Lifecycle, Ranges = [.. kept, .. given] };
    }
}
