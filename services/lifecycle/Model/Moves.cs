namespace Plm.Lifecycle.Model;

/// <summary>The rules of each transition: where it leads a version, or why it cannot.</summary>
internal sealed class Moves(Catalog catalog)
{
    /// <summary>Follows a kind of transition, to the given target or else to its first.</summary>
    public Move Along(ObjectVersion version, string kind, string? target = null) =>
        Choose(version, kind, TargetsOf(version.Lifecycle, kind), target);

    /// <summary>Sets any state of the version's life cycle, whether or not a transition leads there.</summary>
    public Move ToAnyState(ObjectVersion version, string target)
    {
        var states = catalog.Of(version.Lifecycle).States.ConvertAll(state => state.Key);
        return Choose(version, TransitionKinds.SetState, states, target);
    }

    /// <summary>Back to the state that it was locked from.</summary>
    public Move Restore(ObjectVersion version)
    {
        var template = catalog.Of(version.Lifecycle);
        if (version.Lifecycle is not { Locked: true, AtGate: false })
        {
            throw WrongState("restore", version, "it is not locked for a review");
        }

        return new(version, template, template.Find(version.Lifecycle.ResumeState) ?? template.States[0]);
    }

    public Move Lock(ObjectVersion version)
    {
        if (version.Lifecycle.AtGate)
        {
            throw WrongState("lock", version, "it is at a gate");
        }

        return Along(version, TransitionKinds.Lock);
    }

    public Move Submit(ObjectVersion version)
    {
        RequireNotHeld(version, "submit");
        var stay = Stay(version);
        if (version.Lifecycle.AtGate)
        {
            throw WrongState("submit", version, "it is already at the gate");
        }

        if (stay.To.Gate is null)
        {
            throw WrongState("submit", version, $"{version.State} has no gate");
        }

        return stay with { AtGate = true };
    }

    public Move Deny(ObjectVersion version) =>
        version.Lifecycle.AtGate ? Stay(version) : throw WrongState("deny", version, "it is not at a gate");

    public Move Promote(ObjectVersion version, string? target)
    {
        RequireNotHeld(version, "promote");
        if (catalog.StateOf(version.Lifecycle).Gate is not null && !version.Lifecycle.AtGate)
        {
            throw WrongState("promote", version, $"{version.State} has a gate", "Submit it first.");
        }

        return Along(version, TransitionKinds.Promote, target);
    }

    /// <summary>To the state before in the template's order, passing over those that only hold a review.</summary>
    public Move Demote(ObjectVersion version, bool evenIfFrozen)
    {
        RequireNotHeld(version, "demote");
        var stay = Stay(version);
        if (stay.To.Frozen && !evenIfFrozen)
        {
            throw Refuse.Cannot(ErrorReason.Frozen, "demote", version, $"it is {version.State}", "Revise it.");
        }

        var earlier = stay.Template.States.TakeWhile(state => state != stay.To).LastOrDefault(state => !state.Locked)
            ?? throw WrongState("demote", version, "it is in its first state");
        return stay with { To = earlier };
    }

    public static Move Drop(ObjectVersion version)
    {
        RequireNotHeld(version, "drop");
        if (version.Lifecycle.NeedsRevising())
        {
            throw Refuse.Cannot(ErrorReason.Frozen, "drop", version, $"it is {version.State}, or has been released");
        }

        if (version.Lifecycle.Template.Length == 0)
        {
            throw WrongState("drop", version, "it has no life cycle");
        }

        return new(version, Template.None, Template.None.States[0]);
    }

    /// <summary>Into another life cycle: to the named state, or its own if that is kept, or else the first.</summary>
    public static Move Reassign(ObjectVersion version, Template template, string? state, bool preserveState)
    {
        var named = state is null ? null : RequireState(template, state);
        RequireNotHeld(version, "reassign");
        var preserved = preserveState ? template.Find(version.State) : null;
        var move = new Move(version, template, named ?? preserved ?? template.States[0]);
        if (move.UndoesRelease && named is null)
        {
            throw Refuse.Cannot(
                ErrorReason.Frozen, "reassign", version, $"it has been released, and {move.To.Key} would undo that",
                "Preserve its state, or name the one that it is to have.");
        }

        return move;
    }

    public Move Augment(ObjectVersion version, Role added) => ChangeTeam(version, "augment") with
    {
        Augmented = RoleResolution.Adding(version.Lifecycle.Augmented, added),
        Appointed = RoleResolution.Adding(version.Lifecycle.Roles, added),
    };

    /// <summary>
    /// Resolves every role afresh, without the members that were added or appointed. A running review keeps the
    /// reviewers of its gates and changed tasks, and those who rejected it before.
    /// </summary>
    public Move Reteam(ObjectVersion version, string? team)
    {
        if (team is not null && !catalog.Settings.Teams.ContainsKey(team))
        {
            throw Refuse.NotFound("team", team);
        }

        var stamp = version.Lifecycle;
        var kept = stamp.Reviewers
            .Where(one => one.Source is ReviewerSource.Gate or ReviewerSource.Rejected or ReviewerSource.Task);
        return ChangeTeam(version, "re-team") with
        {
            Team = team ?? stamp.Team,
            Augmented = [],
            Kept = stamp.Locked ? [.. kept] : [],
            Asked = stamp.Locked ? null : [],
        };
    }

    /// <summary>Adds members to the roles that a re-teaming leaves empty, and to no others.</summary>
    public Move FillEmptyRoles(Move reteamed, IEnumerable<Role> offered)
    {
        var filled = RoleResolution.Of(reteamed, catalog.Settings)
            .Where(role => role.Members.Count > 0)
            .Select(role => role.Name)
            .ToHashSet();
        var added = offered.Where(role => !filled.Contains(role.Name));
        return reteamed with { Augmented = added.Aggregate(new List<Role>(), RoleResolution.Adding) };
    }

    /// <summary>A review that outlasted its phase would approve another move than the one that it was for.</summary>
    public void RequireNoOwnReview(ObjectVersion version)
    {
        var stamp = version.Lifecycle;
        if (stamp is { Locked: true, LeadId: 0 } && catalog.StateOf(stamp).WorkflowAt(stamp.AtGate) is not null)
        {
            throw WrongState(
                "keep the processes of", version, $"it is {stamp.Hindrance()}, and its review ends when it leaves",
                "Wait for the review to end, or move it without keeping them.");
        }
    }

    /// <summary>A process that belongs to a phase may move a version only while that phase lasts.</summary>
    public static void RequirePhase(ObjectVersion version, string? phase)
    {
        if (phase is not null && version.Lifecycle.Phase != phase)
        {
            throw WrongState("move", version, "it has left the phase that this process belongs to");
        }
    }

    private static RefusalException WrongState(
        string action, ObjectVersion version, string because, string remedy = "") =>
        Refuse.Cannot(ErrorReason.WrongState, action, version, because, remedy);

    private static void RequireNotHeld(ObjectVersion version, string action)
    {
        if (version.Lifecycle.LeadId != 0)
        {
            throw Refuse.Cannot(
                ErrorReason.Locked, action, version, "a notice or a promotion request holds it",
                "Wait for the review to end.");
        }
    }

    private static StateDefinition RequireState(Template template, string state) =>
        template.Find(state)
        ?? throw Refuse.Field("the state", $"one of {string.Join(", ", template.States.Select(s => s.Key))}", state);

    /// <summary>
    /// What is locked for a review goes on from where it was, when its locked state does not say otherwise.
    /// </summary>
    private IReadOnlyList<string> TargetsOf(LifecycleStamp stamp, string kind)
    {
        var own = catalog.StateOf(stamp).Targets(kind);
        if (own.Count > 0 || kind is not (TransitionKinds.Change or TransitionKinds.Promote))
        {
            return own;
        }

        return catalog.Of(stamp).Find(stamp.ResumeState)?.Targets(kind) ?? [];
    }

    private Move Choose(ObjectVersion version, string kind, IReadOnlyList<string> offered, string? target)
    {
        var action = kind == TransitionKinds.SetState ? "set the state of" : kind;
        if (offered.Count == 0)
        {
            throw WrongState(action, version, $"it is {version.Lifecycle.Standing()}");
        }

        if (target is not null && !offered.Contains(target))
        {
            throw WrongState(
                action, version, $"{Refuse.Quote(target)} is not open to it",
                $"Choose from {string.Join(", ", offered)}.");
        }

        var template = catalog.Of(version.Lifecycle);
        return new(version, template, template.Find(target ?? offered[0])!);
    }

    private Move Stay(ObjectVersion version) =>
        new(version, catalog.Of(version.Lifecycle), catalog.StateOf(version.Lifecycle));

    private Move ChangeTeam(ObjectVersion version, string action)
    {
        var stay = Stay(version);
        if (!stay.Template.IsAdvanced)
        {
            throw WrongState(action, version, "its life cycle is basic, and has no team");
        }

        return stay with { KeepsPhase = true };
    }
}
