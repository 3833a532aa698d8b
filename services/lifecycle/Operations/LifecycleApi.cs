using Grpc.Core;
using Plm.Lifecycle.Gates;
using Plm.Lifecycle.Phases;
using Plm.Lifecycle.Templates;
using Plm.Lifecycle.V1;
using Plm.Platform.Events;

namespace Plm.Lifecycle.Operations;

internal sealed class LifecycleApi(
    Database database,
    VersioningPeer versioning,
    CatalogStore store,
    PhasePreparation phases,
    Transitions transitions, MoveGuards guards,
    Voting voting,
    Followers followers) : LifecycleService.LifecycleServiceBase
{
    public override Task<SetStateResponse> SetState(SetStateRequest request, ServerCallContext context)
    {
        var order = new Order("set-state")
        {
            State = request.State,
            Recursive = request.Recursive,
            TerminateProcesses = request.TerminateProcesses,
            Comment = request.Comment,
        };
        return transitions.RunAsync(
            Call.Of(context), request, request.Objects, order, moved => new SetStateResponse { Objects = { moved } });
    }

    public override Task<SubmitResponse> Submit(SubmitRequest request, ServerCallContext context) =>
        transitions.RunAsync(
            Call.Of(context), request, request.Objects, new("submit") { Comment = request.Comment },
            moved => new SubmitResponse { Objects = { moved } });

    public override Task<PromoteResponse> Promote(PromoteRequest request, ServerCallContext context) =>
        transitions.RunAsync(
            Call.Of(context), request, request.Objects,
            new("promote") { State = request.State, Comment = request.Comment },
            moved => new PromoteResponse { Objects = { moved } });

    public override Task<DemoteResponse> Demote(DemoteRequest request, ServerCallContext context) =>
        transitions.RunAsync(
            Call.Of(context), request, request.Objects, new("demote") { Comment = request.Comment },
            moved => new DemoteResponse { Objects = { moved } });

    public override Task<DenyResponse> Deny(DenyRequest request, ServerCallContext context) =>
        transitions.RunAsync(
            Call.Of(context), request, request.Objects, new("deny") { Comment = request.Comment },
            moved => new DenyResponse { Objects = { moved } });

    public override Task<DropResponse> Drop(DropRequest request, ServerCallContext context) =>
        transitions.RunAsync(
            Call.Of(context), request, request.Objects, new("drop") { Comment = request.Comment },
            moved => new DropResponse { Objects = { moved } });

    public override Task<ReassignResponse> Reassign(ReassignRequest request, ServerCallContext context)
    {
        var order = new Order("reassign")
        {
            Lifecycle = request.Template,
            State = request.State,
            PreserveState = request.PreserveState,
            WorkingCopy = request.WorkingCopy,
            Comment = request.Comment,
        };
        return transitions.RunAsync(
            Call.Of(context), request, request.Objects, order, moved => new ReassignResponse { Objects = { moved } });
    }

    public override Task<AugmentResponse> Augment(AugmentRequest request, ServerCallContext context) =>
        transitions.RunAsync(
            Call.Of(context), request, request.Objects, new("augment") { Role = request.Role ?? new() },
            moved => new AugmentResponse { Objects = { moved } });

    public override Task<ReteamResponse> Reteam(ReteamRequest request, ServerCallContext context) =>
        transitions.RunAsync(
            Call.Of(context), request, request.Objects, new("reteam") { Team = request.Team },
            moved => new ReteamResponse { Objects = { moved } });

    public override Task<VoteResponse> Vote(VoteRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
            new VoteResponse { Signature = await voting.VoteAsync(session, request, Guid.NewGuid().ToString()) });

    public override async Task<GetPhaseResponse> GetPhase(GetPhaseRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var version = await versioning.GetAsync(call, request.Object);
        return await database.ReadAsync(call, async session =>
        {
            var catalog = await store.LoadAsync(session);
            var state = catalog.StateOf(version.Lifecycle);
            return new GetPhaseResponse
            {
                Stamp = version.Lifecycle,
                Gated = state.Gate is not null,
                Reauthenticate = state.Signing.Reauthenticate,
                Transitions =
                {
                    state.Transitions.SelectMany(
                        kind => kind.Value, (kind, to) => new StateTransition { Kind = kind.Key, To = to }),
                },
                Criteria = { (await Criteria.OfAsync(session, catalog, [version]))[version.Id] },
            };
        });
    }

    public override async Task<ListHistoryResponse> ListHistory(ListHistoryRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var version = await versioning.GetAsync(call, request.Object);
        await followers.CatchUpAsync(call);
        return new()
        {
            Entries =
            {
                await database.ReadAsync(
                    call, session => History.ReadAsync(session, version.Id, request.IncludeRolledBack)),
            },
        };
    }

    public override async Task<ListStatesResponse> ListStates(ListStatesRequest request, ServerCallContext context) =>
        new() { States = { (await store.LoadAsync(Call.Of(context))).States } };

    public override async Task<PrepareTransitionResponse> PrepareTransition(
        PrepareTransitionRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var catalog = await store.LoadAsync(call);
        var (rules, moves, answer) = (new Moves(catalog), new List<Move>(), new PrepareTransitionResponse());
        foreach (var version in request.Objects)
        {
            try
            {
                moves.Add(Plan(rules, request, version));
            }
            catch (RefusalException refusal) when (request.AllowRefused)
            {
                answer.Refused[version.Id] = refusal.Found;
            }
        }

        try
        {
            // A review that has ended must always be able to give back what it holds.
            var guarded = request.Transition == "restore" ? [] : moves;
            await database.WriteAsync(
                call, session => guards.AskForChangeAsync(session, catalog, guarded), request.DryRun);
        }
        catch (RefusalException veto) when (request.AllowRefused && veto.Reason == ErrorReason.Vetoed)
        {
            await guards.AcceptAsync(call, veto);
            answer.Refused[moves[0].Version.Id] = veto.Message.TrimEnd('.');
            moves.RemoveAt(0);
        }

        answer.Changes.Add(await phases.PrepareAsync(call, catalog, moves, request.DryRun));
        if (request is { Transition: Kinds.Lock, DryRun: false })
        {
            await phases.HoldAsync(
                call, answer.Changes[0].Lifecycle.Phase, request.Objects[0].Id,
                [.. request.Objects.Skip(1), .. request.Companions]);
        }

        return answer;
    }

    private static Move Plan(Moves rules, PrepareTransitionRequest request, ObjectVersion version)
    {
        var isLead = version.Id == request.Objects[0].Id;
        var move = request.Transition switch
        {
            Kinds.Lock => rules.Lock(version) with { LeadId = isLead ? 0 : request.Objects[0].Id },
            "restore" => rules.Restore(version),
            _ => rules.Along(version, request.Transition, request.Targets.GetValueOrDefault(version.Id, "")),
        };
        return isLead ? move with { Appointed = request.Roles } : move;
    }
}
