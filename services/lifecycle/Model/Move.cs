using Google.Protobuf.WellKnownTypes;

namespace Plm.Lifecycle.Model;

/// <summary>Where one version is to go. What is not given stays as its stamp has it.</summary>
internal sealed record Move(ObjectVersion Version, Template Template, StateDefinition To)
{
    public bool AtGate { get; init; }

    /// <summary>Only the team changes, so the phase goes on.</summary>
    public bool KeepsPhase { get; init; }

    public string Team { get; init; } = Version.Lifecycle?.Team ?? "";

    /// <summary>Members that were added to roles, and stay through later phases.</summary>
    public IReadOnlyList<Role> Augmented { get; init; } = Version.Lifecycle?.Augmented ?? [];

    /// <summary>Members that take the place of a role's usual ones, for this phase alone.</summary>
    public IReadOnlyList<Role> Appointed { get; init; } = [];

    /// <summary>Whom the review asks that this move starts. Null when it starts none.</summary>
    public IReadOnlyList<Reviewer>? Asked { get; init; }

    /// <summary>Members who stay in their roles although those are resolved afresh.</summary>
    public IReadOnlyList<Reviewer> Kept { get; init; } = [];

    /// <summary>The notice or request that holds it.</summary>
    public long? LeadId { get; init; }

    /// <summary>
    /// Units were built with what was released, so it goes on counting for them in a review and in any later state.
    /// </summary>
    public bool UndoesRelease =>
        Version.Lifecycle is { Effective: true } && To is { Frozen: false, Locked: false } && !LeadsOnward;

    /// <summary>Whether the target is the version's state, or follows it. A review does not count as a state.</summary>
    private bool LeadsOnward
    {
        get
        {
            var from = Version.Lifecycle.ResumeState.Length > 0
                ? Version.Lifecycle.ResumeState
                : Version.Lifecycle.State;
            return Template.States.SkipWhile(state => state.Key != from).Contains(To);
        }
    }

    /// <summary>The stamp that the version gets. Only an advanced life cycle has a team.</summary>
    public LifecycleStamp Stamp(string phase, Settings settings)
    {
        var before = Version.Lifecycle ?? new();
        var stamp = KeepsPhase ? before.Clone() : NewPhaseStamp(phase, before);
        stamp.Team = "";
        stamp.Roles.Clear();
        stamp.Augmented.Clear();
        stamp.Reviewers.Clear();
        if (Template.IsAdvanced)
        {
            stamp.Team = Team;
            stamp.Augmented.Add(Augmented);
            stamp.Roles.Add(RoleResolution.Of(this, settings));
            stamp.Reviewers.Add(Asked ?? ReviewersThatStay(stamp));
        }

        return stamp;
    }

    /// <summary>The same, with the time of the release if this move makes the version effective.</summary>
    public LifecycleStamp StampAt(Timestamp now, string phase, Settings settings)
    {
        var stamp = Stamp(phase, settings);
        if (stamp.Effective && Version.Lifecycle is not { Effective: true })
        {
            stamp.ReleaseTime = now;
        }

        return stamp;
    }

    private IEnumerable<Reviewer> ReviewersThatStay(LifecycleStamp stamp)
    {
        if (KeepsPhase && stamp.Locked)
        {
            return Reviewers.InLineWith(stamp.Roles, Version.Lifecycle.Reviewers);
        }

        return Version.IsChangeItem() ? Reviewers.LastOf(Version) : [];
    }

    private LifecycleStamp NewPhaseStamp(string phase, LifecycleStamp before) => new()
    {
        Template = Template.Name,
        TemplateVersion = Template.Version,
        State = To.Key,
        Phase = phase,
        AtGate = AtGate,
        Frozen = To.Frozen,
        Locked = To.Locked || AtGate,
        Released = To.Released,
        Effective = To.Released || (before.Effective && !UndoesRelease),
        ReleaseTime = before.Effective && !UndoesRelease ? before.ReleaseTime : null,
        Sealed = To.Released || before.Sealed,
        NextSeries = To.Series,
        LeadId = LeadId ?? 0,
        ResumeState = To.Locked ? before.State : "",
    };
}
