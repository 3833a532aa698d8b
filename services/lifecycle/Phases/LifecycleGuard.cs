using Grpc.Core;
using Plm.Hooks.V1;
using Plm.Lifecycle.Templates;

namespace Plm.Lifecycle.Phases;

/// <summary>What this service says about other services' writes, from inside their transactions.</summary>
internal sealed class LifecycleGuard(Database database, CatalogStore store, PhasePreparation phases)
    : GuardService.GuardServiceBase
{
    public override async Task<GuardResponse> Guard(GuardRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var catalog = await store.LoadAsync(call);
        try
        {
            return request.Event switch
            {
                "versioning.pre-new-version" =>
                    await StampAsync(call, catalog, request, one => First(catalog, one, request.Actor)),
                "versioning.post-rollback" => await StampAsync(call, catalog, request, one => Restored(catalog, one)),
                "workflow.pre-delete-template" =>
                    await KeepWorkflowAsync(call, catalog, request.Objects[0].Subject.Number),
                _ => await KeepSignedAsync(call, request),
            };
        }
        catch (RefusalException refusal)
        {
            return new() { Veto = refusal.Message };
        }
    }

    private static ObjectVersion VersionOf(GuardedObject guarded, string owner) =>
        new() { Id = guarded.Subject.Id, Container = guarded.Container, Owner = owner };

    /// <summary>
    /// A revision stays in its predecessor's life cycle, at the latest version, if that is still on offer.
    /// </summary>
    private static Move First(Catalog catalog, GuardedObject guarded, string actor)
    {
        var rule = catalog.RuleFor(guarded.TypePath, guarded.Container);
        var before = guarded.Predecessor is { Template.Length: > 0 } stamp ? stamp : null;
        var state = before is null
            ? ""
            : catalog.StateOf(before).Targets(Kinds.Revise) is [var first, ..]
            ? first
            : throw Refuse.Invalid($"{guarded.Subject.Number} cannot be revised while it is {before.State}.");
        var team = guarded.Predecessor?.Team ?? "";
        if (before is null && team.Length > 0 && !catalog.Settings.Teams.ContainsKey(team))
        {
            throw Refuse.NotFound("team", team);
        }

        var template = catalog.Offered(before?.Template ?? "") ?? catalog.Offered(rule?.Lifecycle ?? "")
            ?? throw Refuse.Invalid($"No rule picks an enabled life cycle for the type {guarded.Subject.Type}.");
        return new(
            VersionOf(guarded, actor), template,
            template.Find(state) is { Frozen: false, Locked: false } found
                ? found
                : template.States[0])
        { Team = team.Length > 0 ? team : rule?.Team ?? "" };
    }

    /// <summary>The state that the version had when the iteration that it goes back to was last its latest.</summary>
    private static Move Restored(Catalog catalog, GuardedObject guarded)
    {
        var (then, now) = (guarded.Predecessor, guarded.NextStamp);
        return new(new(VersionOf(guarded, guarded.Owner)) { Lifecycle = now }, catalog.Of(then), catalog.StateOf(then))
        {
            KeepsPhase = (then.TemplateKey, then.State) == (now.TemplateKey, now.State),
        };
    }

    private async Task<GuardResponse> StampAsync(
        Call call, Catalog catalog, GuardRequest request, Func<GuardedObject, Move> plan)
    {
        var changes = await phases.PrepareAsync(call, catalog, [.. request.Objects.Select(plan)], request.DryRun);
        return new() { FirstStamps = { changes.Select(change => change.Lifecycle) } };
    }

    private async Task<GuardResponse> KeepWorkflowAsync(Call call, Catalog catalog, string workflow)
    {
        var live = (await store.InUseAsync(call)).Concat(
            catalog.Settings.Masters.SelectMany(
                one => new[] { $"{one.Key}/{one.Value.Version}", $"{one.Key}/{one.Value.WorkingVersion}" }));
        var user = live.Select(catalog.Templates.GetValueOrDefault)
            .FirstOrDefault(template => template?.Workflows.Contains(workflow) == true);
        return new() { Veto = user is null ? "" : $"the life cycle {user.Key} uses {workflow}." };
    }

    private async Task<GuardResponse> KeepSignedAsync(Call call, GuardRequest request)
    {
        var ids = request.Objects.SelectMany(
            one =>
                one.Subject.Iterations.RolledBack.Concat(one.Subject.Iterations.RolledUp))
                    .Column(iteration => iteration.Id);
        var signed = await database.QueryAsync(
            call, $"SELECT label FROM signed_iterations WHERE iteration_id = ANY({ids}) LIMIT 1",
            row => row.Text("label"));
        return new() { Veto = signed is [var label] ? $"a signature names {label}, so it must stay." : "" };
    }
}
