namespace Plm.Versioning.Model;

/// <summary>New stamps for one version.</summary>
/// <param name="VersionId">The version.</param>
/// <param name="Lifecycle">Replaces the life-cycle stamp, unless it is null.</param>
/// <param name="Ranges">Each replaces the stamp of its scope.</param>
internal sealed record StampUpdate(VersionId VersionId, LifecycleFacts? Lifecycle, IReadOnlyList<RangeStamp> Ranges)
{
    public Version ApplyTo(Version version)
    {
        var kept = version.Ranges.Where(old => !Ranges.Any(stamp => stamp.Scope == old.Scope));
        return version with { Lifecycle = Lifecycle ?? version.Lifecycle, Ranges = [.. kept, .. Ranges] };
    }
}
