using Google.Protobuf;
using Grpc.Core;
using Plm.Lifecycle.Model;
using Plm.Lifecycle.Signatures;
using Plm.Lifecycle.Storage;
using Plm.Lifecycle.V1;
using Plm.Platform.Events;

namespace Plm.Lifecycle.Operations;

internal sealed class LifecycleApi(
    Database database,
    VersioningPeer versioning,
    CatalogStore store,
    Transitions transitions,
    ChangeTransitions changeTransitions,
    Voting voting,
    ReviewComments comments,
    FollowerWait wait,
    Followers followers) : LifecycleService.LifecycleServiceBase
{
    public override Task<SetStateResponse> SetState(SetStateRequest request, ServerCallContext context)
    {
        var command = new LifecycleCommand(CommitCauses.SetState)
        {
            State = request.State,
            Recursive = request.Recursive,
            TerminateProcesses = request.TerminateProcesses,
            KeepProcesses = request.KeepProcesses,
            Comment = request.Comment,
        };
        return RunAsync(
            context, request, request.Objects, command,
            moved => new SetStateResponse { Objects = { moved.Versions }, Preview = moved.Preview });
    }

    public override Task<SubmitResponse> Submit(SubmitRequest request, ServerCallContext context)
    {
        var command = new LifecycleCommand(CommitCauses.Submit) { Comment = request.Comment };
        return RunAsync(
            context, request, request.Objects, command,
            moved => new SubmitResponse { Objects = { moved.Versions }, Preview = moved.Preview });
    }

    public override Task<PromoteResponse> Promote(PromoteRequest request, ServerCallContext context)
    {
        var command = new LifecycleCommand(CommitCauses.Promote)
        {
            State = request.State,
            Comment = request.Comment,
        };
        return RunAsync(
            context, request, request.Objects, command,
            moved => new PromoteResponse { Objects = { moved.Versions }, Preview = moved.Preview });
    }

    public override Task<DemoteResponse> Demote(DemoteRequest request, ServerCallContext context)
    {
        var command = new LifecycleCommand(CommitCauses.Demote) { Comment = request.Comment };
        return RunAsync(
            context, request, request.Objects, command,
            moved => new DemoteResponse { Objects = { moved.Versions }, Preview = moved.Preview });
    }

    public override Task<DenyResponse> Deny(DenyRequest request, ServerCallContext context)
    {
        var command = new LifecycleCommand(CommitCauses.Deny) { Comment = request.Comment };
        return RunAsync(
            context, request, request.Objects, command, moved => new DenyResponse { Objects = { moved.Versions } });
    }

    public override Task<DropResponse> Drop(DropRequest request, ServerCallContext context)
    {
        var command = new LifecycleCommand(CommitCauses.Drop) { Comment = request.Comment };
        return RunAsync(
            context, request, request.Objects, command, moved => new DropResponse { Objects = { moved.Versions } });
    }

    public override Task<ReassignResponse> Reassign(ReassignRequest request, ServerCallContext context)
    {
        var command = new LifecycleCommand(CommitCauses.Reassign)
        {
            Lifecycle = request.Template,
            State = request.State,
            PreserveState = request.PreserveState,
            WorkingCopy = request.WorkingCopy,
            Comment = request.Comment,
        };
        return RunAsync(
            context, request, request.Objects, command,
            moved => new ReassignResponse { Objects = { moved.Versions }, Preview = moved.Preview });
    }

    public override Task<AugmentResponse> Augment(AugmentRequest request, ServerCallContext context)
    {
        var command = new LifecycleCommand(CommitCauses.Augment) { Role = request.Role ?? new() };
        return RunAsync(
            context, request, request.Objects, command, moved => new AugmentResponse { Objects = { moved.Versions } });
    }

    public override Task<ReteamResponse> Reteam(ReteamRequest request, ServerCallContext context)
    {
        var command = new LifecycleCommand(CommitCauses.Reteam)
        {
            Team = request.Team,
            AddProcessRoles = request.AddProcessRoles,
        };
        return RunAsync(
            context, request, request.Objects, command, moved => new ReteamResponse { Objects = { moved.Versions } });
    }

    public override Task<VoteResponse> Vote(VoteRequest request, ServerCallContext context) =>
        database.CoordinateOnceAsync(Call.Of(context), request, async session =>
            new VoteResponse { Signature = await voting.VoteAsync(session, request, Guid.NewGuid().ToString()) });

    public override async Task<GetPhaseResponse> GetPhase(GetPhaseRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var version = await versioning.GetAsync(call, request.Object);
        return await database.ReadAsync(call, async session =>
        {
            var catalog = await store.LoadAsync(session);
            var state = catalog.StateOf(version.Lifecycle);
            var votes = await Voting.VotesOnCriteriaAsync(session, catalog, [version]);
            var review = await HeldGateStore.LoadAsync(session, catalog, version);
            var gatedStates = review.Gates.Select(gate => gate.StateIn(catalog));
            return new GetPhaseResponse
            {
                Stamp = version.Lifecycle,
                Gated = state.Gate is not null,
                Reauthenticate = gatedStates.Append(state).Any(one => one.Signing.Reauthenticate),
                Transitions = { state.ListTransitions() },
                Criteria = { Criteria.Judge(catalog, version, votes[version.Id]), review.CriteriaFor(version.Id) },
            };
        });
    }

    public override async Task<ListHistoryResponse> ListHistory(ListHistoryRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var version = await versioning.GetAsync(call, request.Object);
        await followers.WaitForVersionsAsync(call, [version.Id]);
        var entries = await database.ReadAsync(
            call, session => HistoryStore.ReadAsync(session, version.Id, request.IncludeRolledBack));
        await comments.HideAsync(call, version.Id, entries, entries.SelectMany(entry => entry.Signatures));
        return new() { Entries = { entries } };
    }

    public override async Task<ListStatesResponse> ListStates(ListStatesRequest request, ServerCallContext context) =>
        new() { States = { (await store.LoadAsync(Call.Of(context))).States } };

    public override Task<PrepareTransitionResponse> PrepareTransition(
        PrepareTransitionRequest request, ServerCallContext context) =>
        changeTransitions.PrepareAsync(Call.Of(context), request);

    /// <summary>Carries out a command once, and waits for its history, events and workflows.</summary>
    private async Task<TResponse> RunAsync<TResponse>(
        ServerCallContext context, IMessage request, IList<ObjectRef> objects, LifecycleCommand command,
        Func<Moved, TResponse> respond)
        where TResponse : IMessage<TResponse>, new()
    {
        var call = Call.Of(context);
        if (request.Descriptor.FindFieldByName("dry_run")?.Accessor.GetValue(request) is true)
        {
            return respond(
                await database.CoordinateAsync(call, session => transitions.TryAsync(session, objects, command)));
        }

        var requestId = (string)request.Descriptor.FindFieldByName("request_id").Accessor.GetValue(request);
        var commitId = VersioningPeer.StepId(command.Operation, requestId);
        var response = await database.CoordinateOnceAsync(
            call, request,
            async session => respond(await transitions.CommitAsync(session, commitId, objects, command)));
        await (call.IsService ? followers.WaitForEffectsAsync(call) : wait.AfterMoveAsync(call));
        return response;
    }
}
