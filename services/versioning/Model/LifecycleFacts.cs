namespace Plm.Versioning.Model;

/// <summary>What versioning goes by in the stamp that the lifecycle service gave a version.</summary>
/// <param name="State">The state.</param>
/// <param name="Phase">Identifies this stay in the state.</param>
internal sealed record LifecycleFacts(StateName State, string Phase)
{
    /// <summary>One version of a template, as in "basic/1".</summary>
    public string Template { get; init; } = "";

    /// <summary>The state allows no check-out.</summary>
    public bool IsFrozen { get; init; }

    /// <summary>The version has been released at some time, so its content never changes, whatever its state.</summary>
    public bool IsSealed { get; init; }

    /// <summary>The version is held unchanged for a review.</summary>
    public bool IsLocked { get; init; }

    public bool IsAtGate { get; init; }

    /// <summary>The version was released and not set back since, so questions by effectivity consider it.</summary>
    public bool IsEffective { get; init; }

    /// <summary>When it became effective. Release 0.1.0 did not record that.</summary>
    public DateTimeOffset? ReleaseTime { get; init; }

    /// <summary>The revision series that takes over when the version is revised from this state.</summary>
    public string? NextSeries { get; init; }

    /// <summary>The whole stamp, with its team and all else that versioning only stores and hands on.</summary>
    public byte[] Encoded { get; init; } = [];

    public bool NeedsRevising => IsFrozen || IsSealed;
}
