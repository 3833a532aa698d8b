using System.ComponentModel;

namespace Plm.Common.V1;

public sealed partial class ObjectVersion
{
    /// <summary>Kept for older programs. A copy of the platform's VersionRules.IndicatorNames.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static string[] IndicatorNames => ["pending", "resulting", "hanging", "variance"];

    /// <summary>Kept for older programs. A copy of the platform's VersionRules.IsChangeItem.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public bool IsChangeItem => TypePath.Contains("change-item");

    /// <summary>Kept for older programs. A copy of the platform's VersionRules.IsEarlierThan.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public bool Precedes(ObjectVersion other) =>
        RevisionOrder > 0
        && View == other.View
        && (other is { RevisionOrder: < 0, OneOffOf: 0 }
            ? Lifecycle.Frozen || Lifecycle.Sealed
            : RevisionOrder < other.RevisionOrder);

    /// <summary>Kept for older programs. A copy of versioning's Master.IdentityId.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public long IdentityId => OriginalMasterId != 0 ? OriginalMasterId : MasterId;

    /// <summary>Kept for older programs. A copy of versioning's Subjects.ToIterationRef.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public IterationRef ToIterationRef() => new() { Id = IterationId, VersionId = Id, Label = IterationLabel };

    /// <summary>Kept for older programs. A copy of versioning's Subjects.ToStampedSubject.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public Subject ToStampedSubject(LifecycleStamp? before = null) => new(ToSubject())
    {
        Lifecycle = Lifecycle,
        PreviousLifecycle = before,
        PreviousState = before?.State ?? "",
        PreviousPhase = before?.Phase ?? "",
    };
}

public sealed partial class LifecycleStamp
{
    /// <summary>Kept for older programs. A copy of the platform's VersionRules.NeedsRevising.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public bool NeedsRevising => Frozen || Sealed;

    /// <summary>Kept for older programs. A copy of the platform's Wording.Standing.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public string Standing => AtGate ? $"{State} (at the gate)" : State;
}

public sealed partial class EffectivityStamp
{
    /// <summary>Kept for older programs. A copy of the platform's VersionRules.SharesScopeWith.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public bool HasScopeOf(EffectivityStamp other) => Kind == other.Kind && ContextId == other.ContextId;

    /// <summary>Kept for older programs. A copy of the platform's VersionRules.Includes.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public bool Covers(string key) =>
        Keys.Any(range =>
            string.CompareOrdinal(range.Start, key) <= 0
                && (range.End.Length == 0 || string.CompareOrdinal(key, range.End) <= 0));
}
