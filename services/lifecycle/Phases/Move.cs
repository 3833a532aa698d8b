using Plm.Lifecycle.Teams;
using Plm.Lifecycle.Templates;

namespace Plm.Lifecycle.Phases;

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

    /// <summary>The notice or request that holds it.</summary>
    public long LeadId { get; init; }

    /// <summary>
    /// Units were built with what was released, so it goes on counting for them in a review and in any later state.
    /// </summary>
    public bool UndoesRelease => Version.Lifecycle is { Effective: true } from
        && To is { Frozen: false, Locked: false }
        && !Template.States.SkipWhile(state => state.Key != (from.ResumeState is "" ? from.State : from.ResumeState))
            .Contains(To);

    public LifecycleStamp Stamp(string phase, Settings settings)
    {
        var before = Version.Lifecycle ?? new();
        var stamp = KeepsPhase ? new(before) : new LifecycleStamp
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
            Sealed = To.Released || before.Sealed,
            NextSeries = To.Series,
            LeadId = LeadId,
            ResumeState = To.Locked ? before.State : "",
        };
        stamp.Roles.Clear();
        stamp.Augmented.Clear();
        stamp.Team = Template.IsAdvanced ? Team : "";
        stamp.Augmented.Add(Template.IsAdvanced ? Augmented : []);
        stamp.Roles.Add(Template.IsAdvanced ? RoleResolution.Of(this, settings) : []);
        return stamp;
    }
}
