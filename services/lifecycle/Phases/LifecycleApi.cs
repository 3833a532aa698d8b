using Grpc.Core;
using Plm.Hooks.V1;
using Plm.Lifecycle.Templates;
using Plm.Lifecycle.V1;
using Plm.Platform.Events;
using Plm.Platform.Hooks;
using Plm.Versioning.V1;

namespace Plm.Lifecycle.Phases;

internal sealed class LifecycleApi(
    Database database,
    VersioningPeer versioning,
    AccessGate gate,
    TemplateCatalog templates,
    PhasePreparation phases,
    Guards guards,
    Follower follower) : LifecycleService.LifecycleServiceBase
{
    public const string GuardedEvent = "pre-set-state";

    public override async Task<SetStateResponse> SetState(SetStateRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var commitId = VersioningPeer.StepId("set-state", request.RequestId);
        var answer = await database.CoordinateOnceAsync(call, request, async session => new SetStateResponse
        {
            Objects = { await versioning.CommitOnceAsync(call, commitId, () => PrepareAsync(session, request)) },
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

    private async Task<CommitRequest> PrepareAsync(Session session, SetStateRequest request)
    {
        var call = session.Call;
        var state = request.State.Trim().ToLowerInvariant();
        if (!templates.States.Contains(state))
        {
            throw Refuse.Field("the state", $"one of {string.Join(", ", templates.States)}", request.State);
        }

        var versions = await versioning.GetCurrentAsync(
            call, new GetObjectsRequest { Objects = { request.Objects }, Recursive = request.Recursive });
        var moving = versions.FindAll(version => version.State != state);
        await gate.RequireAsync(call, Permissions.SetState, moving);

        // What is only reached on the way down keeps to the transitions, so that nothing obsolete is revived unseen.
        var index = new VersionIndex(versions);
        var named = request.Objects.Select(reference => index.Find(reference)!.Id).ToHashSet();
        var moves = moving.ConvertAll(version => templates.Plan(
            version,
            "set-state",
            state,
            unbound: call.IsAdministrator && (named.Contains(version.Id) || version.Lifecycle.Released)));
        await guards.AskAsync(session, GuardedEvent, moves.Select(move => new GuardedObject
        {
            Subject = new(move.Version.ToSubject()) { State = state, PreviousState = move.Version.State },
            TypePath = { move.Version.TypePath },
            NextStamp = move.Template.Stamp(move.To, "", move.Version.Lifecycle),
        }));
        return new CommitRequest
        {
            Changes = { await phases.PrepareAsync(call, moves, team: [], dryRun: false) },
            Details = { ["cause"] = "set-state" },
        };
    }
}
