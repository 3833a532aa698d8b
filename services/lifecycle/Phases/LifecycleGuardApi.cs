using Grpc.Core;
using Plm.Hooks.V1;
using Plm.Lifecycle.Model;
using Plm.Lifecycle.Storage;
using Plm.Lifecycle.Templates;

namespace Plm.Lifecycle.Phases;

/// <summary>What this service says about other services' writes, from inside their transactions.</summary>
internal sealed class LifecycleGuardApi(
    Database database, CatalogStore store, TemplateUsage usage, PhasePreparation phases)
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
                "versioning.pre-new-version" => await StampAsync(
                    call, catalog, request, one => StartingMoves.ForNewVersion(catalog, one, request.Actor)),
                "versioning.post-rollback" => await StampAsync(
                    call, catalog, request, one => StartingMoves.AfterRollback(catalog, one)),
                "workflow.pre-delete-template" => await KeepUsedWorkflowAsync(
                    call, catalog, request.Objects[0].Subject.Number),
                _ => await KeepSignedIterationsAsync(call, request),
            };
        }
        catch (RefusalException refusal)
        {
            return new() { Veto = refusal.Message };
        }
    }

    private async Task<GuardResponse> StampAsync(
        Call call, Catalog catalog, GuardRequest request, Func<GuardedObject, Move> moveOf)
    {
        var changes = await phases.PrepareAsync(call, catalog, [.. request.Objects.Select(moveOf)], request.DryRun);
        return new() { FirstStamps = { changes.Select(change => change.Lifecycle) } };
    }

    private async Task<GuardResponse> KeepUsedWorkflowAsync(Call call, Catalog catalog, string workflow)
    {
        var template = await usage.FindUserOfAsync(call, catalog, workflow);
        return template is null ? new() : new() { Veto = $"the life cycle {template.Key} uses {workflow}." };
    }

    private async Task<GuardResponse> KeepSignedIterationsAsync(Call call, GuardRequest request)
    {
        var retiring = request.Objects.Select(one => one.Subject.Iterations)
            .SelectMany(change => change.RolledBack.Concat(change.RolledUp))
            .Column(iteration => iteration.Id);
        var label = await database.PeekAsync(call, session => SignatureStore.AnySignedLabelAsync(session, retiring));
        return label is null ? new() : new() { Veto = $"a signature names {label}, so it must stay." };
    }
}
