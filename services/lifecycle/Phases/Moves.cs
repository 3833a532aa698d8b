using Plm.Lifecycle.Teams;
using Plm.Lifecycle.Templates;

namespace Plm.Lifecycle.Phases;

/// <summary>The rules of each transition: where it leads a version, or why it cannot.</summary>
internal sealed class Moves(Catalog catalog)
{
    /// <summary>Follows a transition, to the given target or else its first. Unbound, any state is a target.</summary>
    public Move Along(ObjectVersion version, string kind, string target = "", bool unbound = false)
    {
        var (template, stamp) = (catalog.Of(version.Lifecycle), version.Lifecycle);

        // What is locked for a review goes on from where it was, when its locked state does not say otherwise.
        var own = catalog.StateOf(stamp).Targets(kind);
        var resumed = own.Count == 0 && kind is Kinds.Change or Kinds.Promote ? template.Find(stamp.ResumeState) : null;
        var offered = unbound ? template.States.ConvertAll(state => state.Key) : resumed?.Targets(kind) ?? own;
        if (offered.FirstOrDefault(state => target.Length == 0 || state == target) is { } chosen)
        {
            return new(version, template, template.Find(chosen)!);
        }

        var action = kind == Kinds.SetState ? "set the state of" : kind;
        throw offered.Count == 0
            ? Wrong(action, version, $"it is {version.State}")
            : Wrong(
                action, version, $"{Refuse.Quote(target)} is not open to it",
                $"Choose from {string.Join(", ", offered)}.");
    }

    /// <summary>Back to the state that it was locked from.</summary>
    public Move Restore(ObjectVersion version)
    {
        var template = catalog.Of(version.Lifecycle);
        return version.Lifecycle is { Locked: true, AtGate: false }
            ? new(version, template, template.Find(version.Lifecycle.ResumeState) ?? template.States[0])
            : throw Wrong("restore", version, "it is not locked for a review");
    }

    public Move Lock(ObjectVersion version) =>
        version.Lifecycle.AtGate ? throw Wrong("lock", version, "it is at a gate") : Along(version, Kinds.Lock);

    public Move Submit(ObjectVersion version) => Stay(Free(version, "submit")) switch
    {
        _ when version.Lifecycle.AtGate => throw Wrong("submit", version, "it is already at the gate"),
        { To.Gate: null } => throw Wrong("submit", version, $"{version.State} has no gate"),
        var move => move with { AtGate = true },
    };

    public Move Deny(ObjectVersion version) =>
        version.Lifecycle.AtGate ? Stay(version) : throw Wrong("deny", version, "it is not at a gate");

    public Move Promote(ObjectVersion version, string target) =>
        Stay(Free(version, "promote")).To.Gate is not null && !version.Lifecycle.AtGate
        ? throw Wrong("promote", version, $"{version.State} has a gate", "Submit it first.")
        : Along(version, Kinds.Promote, target);

    /// <summary>To the state before in the template's order, passing over those that only hold a review.</summary>
    public Move Demote(ObjectVersion version, bool unbound)
    {
        var move = Stay(Free(version, "demote"));
        var earlier = move.Template.States.TakeWhile(state => state != move.To).LastOrDefault(state => !state.Locked);
        return move.To.Frozen && !unbound
            ? throw Refuse.Cannot(ErrorReason.Frozen, "demote", version, $"it is {version.State}", "Revise it.")
            : move with { To = earlier ?? throw Wrong("demote", version, "it is in its first state") };
    }

    public static Move Drop(ObjectVersion version) => Free(version, "drop") switch
    {
        var one when one.Lifecycle.NeedsRevising() =>
            throw Refuse.Cannot(ErrorReason.Frozen, "drop", version, $"it is {version.State}, or has been released"),
        { Lifecycle.Template: "" } => throw Wrong("drop", version, "it has no life cycle"),
        _ => new(version, Template.None, Template.None.States[0]),
    };

    public static Move Reassign(ObjectVersion version, Template template, string state, bool preserveState)
    {
        var given = state.Length == 0
            ? null
            : template.Find(state)
                ?? throw Refuse.Field(
                    "the state", $"one of {string.Join(", ", template.States.Select(one => one.Key))}", state);
        var move = new Move(
            Free(version, "reassign"), template,
            given ?? (preserveState ? template.Find(version.State) : null) ?? template.States[0]);
        return move.UndoesRelease && given is null
            ? throw Refuse.Cannot(
                ErrorReason.Frozen, "reassign", version, $"it has been released, and {move.To.Key} would undo that",
                "Preserve its state, or name the one that it is to have.")
            : move;
    }

    public Move Augment(ObjectVersion version, Role added) => Teamed(version, "augment") with
    {
        Augmented = RoleResolution.Adding(version.Lifecycle.Augmented, added),
        Appointed = RoleResolution.Adding(version.Lifecycle.Roles, added),
    };

    /// <summary>Resolves every role afresh, without the members that were added or appointed.</summary>
    public Move Reteam(ObjectVersion version, string team) =>
        team.Length == 0 || catalog.Settings.Teams.ContainsKey(team)
        ? Teamed(version, "re-team") with { Team = team.Length > 0 ? team : version.Lifecycle.Team, Augmented = [] }
        : throw Refuse.NotFound("team", team);

    private static RefusalException Wrong(string action, ObjectVersion version, string because, string remedy = "") =>
        Refuse.Cannot(ErrorReason.WrongState, action, version, because, remedy);

    private static ObjectVersion Free(ObjectVersion version, string action) =>
        version.Lifecycle.LeadId == 0
            ? version
            : throw Refuse.Cannot(
                ErrorReason.Locked, action, version, "a notice or a promotion request holds it",
                "Wait for the review to end.");

    private Move Stay(ObjectVersion version) =>
        new(version, catalog.Of(version.Lifecycle), catalog.StateOf(version.Lifecycle));

    private Move Teamed(ObjectVersion version, string action) =>
        Stay(version) is { Template.IsAdvanced: true } move
            ? move with { KeepsPhase = true }
            : throw Wrong(action, version, "its life cycle is basic, and has no team");
}
