using System.ComponentModel;

namespace Plm.Common.V1;

public sealed partial class ObjectVersion
{
    /// <summary>Obsolete. The platform's VersionRules.IndicatorNames has it.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static string[] IndicatorNames => ["pending", "resulting", "hanging", "variance"];

    /// <summary>Obsolete. The platform's VersionRules.IsChangeItem has it.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public bool IsChangeItem => TypePath.Contains("change-item");

    /// <summary>Obsolete. The platform's VersionRules.IsEarlierThan has it.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public bool Precedes(ObjectVersion other) =>
        OneOffOf == 0 && View == other.View && RevisionOrder < other.RevisionOrder;

    /// <summary>Obsolete. Versioning's Master.IdentityId has it.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public long IdentityId => OriginalMasterId != 0 ? OriginalMasterId : MasterId;

    /// <summary>Obsolete. Versioning's Subjects.ToIterationRef has it.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public IterationRef ToIterationRef() => new() { Id = IterationId, VersionId = Id, Label = IterationLabel };

    /// <summary>Obsolete. Versioning's Subjects.ToStampedSubject has it.</summary>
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
    /// <summary>Obsolete. The platform's VersionRules.NeedsRevising has it.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public bool NeedsRevising => Frozen || Sealed;

    /// <summary>Obsolete. The platform's Wording.Standing has it.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public string Standing => AtGate ? $"{State} (at the gate)" : State;
}

public sealed partial class EffectivityStamp
{
    /// <summary>Obsolete. The platform's VersionRules.SharesScopeWith has it.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public bool HasScopeOf(EffectivityStamp other) => Kind == other.Kind && ContextId == other.ContextId;

    /// <summary>Obsolete. The platform's VersionRules.Includes has it.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public bool Covers(string key) =>
        Keys.Any(range =>
            string.CompareOrdinal(range.Start, key) <= 0
                && (range.End.Length == 0 || string.CompareOrdinal(key, range.End) <= 0));
}
