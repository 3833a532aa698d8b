using Grpc.Core;
using Plm.Lifecycle.Templates;
using Plm.Lifecycle.V1;
using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Lifecycle.Phases;

internal sealed class LifecycleApi(
    Database database,
    VersioningPeer versioning,
    AccessGate gate,
    TemplateCatalog templates,
    PhasePreparation phases,
    Follower follower) : LifecycleService.LifecycleServiceBase
{
    public override async Task<SetStateResponse> SetState(SetStateRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var commitId = VersioningPeer.StepId("set-state", request.RequestId);
        var answer = await database.CoordinateOnceAsync(call, request, async _ => new SetStateResponse
        {
            Objects = { await versioning.CommitOnceAsync(call, commitId, () => PrepareAsync(call, request)) },
        });
        await follower.CatchUpAsync(call);
        return answer;
    }

    public override async Task<ListHistoryResponse> ListHistory(ListHistoryRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var version = await versioning.GetAsync(call, request.Object);
        await follower.CatchUpAsync(call);
        var entries = await database.QueryAsync(
            call,
            $"SELECT * FROM history WHERE version_id = {version.Id} ORDER BY event_position",
            row => new HistoryEntry
            {
                State = row.Text("state"),
                Actor = row.Text("actor"),
                Time = row.Time("time"),
                Cause = row.Text("cause"),
            });
        return new() { Entries = { entries } };
    }

    public override Task<ListStatesResponse> ListStates(ListStatesRequest request, ServerCallContext context) =>
        Task.FromResult(new ListStatesResponse { States = { templates.States } });

    public override async Task<PrepareTransitionResponse> PrepareTransition(
        PrepareTransitionRequest request, ServerCallContext context)
    {
        var moves = request.Objects.Select(version => templates.Plan(version, request.Transition)).ToList();
        return new() { Changes = { await phases.PrepareAsync(Call.Of(context), moves, request.Team, request.DryRun) } };
    }

    private async Task<CommitRequest> PrepareAsync(Call call, SetStateRequest request)
    {
        var state = request.State.Trim().ToLowerInvariant();
        if (!templates.States.Contains(state))
        {
            throw Refuse.Field("the state", $"one of {string.Join(", ", templates.States)}", request.State);
        }

        var versions = await versioning.GetCurrentAsync(
            call, new GetObjectsRequest { Objects = { request.Objects }, Recursive = request.Recursive });
        var moving = versions.FindAll(version => version.State != state);
        await gate.RequireAsync(call, Permissions.SetState, moving);
        var moves = moving.ConvertAll(
            version => templates.Plan(version, "set-state", state, unbound: call.IsAdministrator));
        return new CommitRequest
        {
            Changes = { await phases.PrepareAsync(call, moves, team: [], dryRun: false) },
            Details = { ["cause"] = "set-state" },
        };
    }
}
