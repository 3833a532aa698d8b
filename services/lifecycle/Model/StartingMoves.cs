using Plm.Hooks.V1;

namespace Plm.Lifecycle.Model;

/// <summary>Where a version starts: when it is new, and when it has been rolled back.</summary>
internal static class StartingMoves
{
    /// <summary>
    /// A revision stays in its predecessor's life cycle, at the latest version, if that is still on offer.
    /// </summary>
    public static Move ForNewVersion(Catalog catalog, GuardedObject created, string actor)
    {
        var rule = catalog.RuleFor(created.TypePath, created.ContainerKey());
        var predecessor = created.Predecessor is { Template.Length: > 0 } ? created.Predecessor : null;
        var revisedTo = predecessor is null ? null : ReviseTarget(catalog, predecessor, created.Subject.Number);

        // For a first revision, the field of the predecessor carries only the team that its creator asks for.
        var team = Optional.Text(created.Predecessor?.Team);
        if (predecessor is null && team is not null && !catalog.Settings.Teams.ContainsKey(team))
        {
            throw Refuse.NotFound("team", team);
        }

        var template = catalog.Offered(predecessor?.Template) ?? catalog.Offered(rule?.Lifecycle)
            ?? throw Refuse.Invalid($"No rule picks an enabled life cycle for the type {created.Subject.Type}.");
        var isNewObject = predecessor is null && created.UpstreamId == 0;
        var state = isNewObject ? template.States[0] : StateForWork(template, revisedTo, created.Subject.Number);
        return new(VersionOf(created, actor), template, state) { Team = team ?? rule?.Team ?? "" };
    }

    /// <summary>The state that the version had when the iteration that it goes back to was last its latest.</summary>
    public static Move AfterRollback(Catalog catalog, GuardedObject rolledBack)
    {
        var then = rolledBack.Predecessor;
        var now = rolledBack.NextStamp;
        var version = VersionOf(rolledBack, rolledBack.Owner);
        version.Lifecycle = now;
        return new(version, catalog.Of(then), catalog.StateOf(then))
        {
            KeepsPhase = then.TemplateKey == now.TemplateKey && then.State == now.State,
        };
    }

    /// <summary>A later life cycle may lack the wanted state, and its first may be a released one.</summary>
    private static StateDefinition StateForWork(Template template, string? wanted, string number)
    {
        var editable = template.States.FindAll(state => state is { Frozen: false, Locked: false });
        return editable.Find(state => state.Key == wanted) ?? editable.FirstOrDefault()
            ?? throw Refuse.Invalid($"{number} can have no further version: {template.Name} has no state for work.");
    }

    private static string ReviseTarget(Catalog catalog, LifecycleStamp predecessor, string number) =>
        catalog.StateOf(predecessor).Targets(TransitionKinds.Revise) is [var first, ..]
            ? first
            : throw Refuse.Invalid($"{number} cannot be revised while it is {predecessor.State}.");

    private static ObjectVersion VersionOf(GuardedObject guarded, string owner) => new()
    {
        Id = guarded.Subject.Id,
        Container = guarded.Container,
        ContainerConfiguredAs = guarded.ContainerConfiguredAs,
        Owner = owner,
    };
}
