using Grpc.Core;
using Plm.Hooks.V1;
using Plm.Lifecycle.Gates;
using Plm.Lifecycle.Promotions;
using Plm.Lifecycle.V1;
using Plm.Platform.Events;

namespace Plm.Lifecycle.Operations;

/// <summary>Each operation as work for a workflow's robot, on its process's object.</summary>
internal sealed class LifecycleActions(
    Database database, Transitions transitions, Voting voting, PromotionRequests promotions, Followers followers)
    : ActionService.ActionServiceBase
{
    private static readonly string[] Arguments =
    [
        "state", "comment", "lifecycle", "preserve_state", "terminate_processes", "team", "role", "members", "vote",
        "met",
    ];

    public override async Task<RunActionResponse> RunAction(RunActionRequest request, ServerCallContext context)
    {
        if (request.Arguments.Keys.Except(Arguments).FirstOrDefault() is { } unknown)
        {
            throw Refuse.NotFound("argument", unknown);
        }

        var call = Call.Of(context);
        var answer = await database.CoordinateAsync(call, session => RunAsync(session, request));
        await followers.CatchUpAsync(call);
        return answer;
    }

    private async Task<RunActionResponse> RunAsync(Session session, RunActionRequest request)
    {
        string Text(string name) => request.Arguments.GetValueOrDefault(name, "");
        string[] List(string name) =>
            Text(name).Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

        var (operation, target) = (request.Action.Split('.')[^1], ObjectRef.ToVersion(request.VersionId));
        if (operation is "promote-request" or "reject-request")
        {
            return await promotions.DecideAsync(session, request, approve: operation == "promote-request");
        }

        if (operation == "vote")
        {
            // A robot signs as itself, and never as the person whose step led to it.
            var vote = new VoteRequest
            {
                Objects = { target },
                Vote = Text("vote"),
                Comment = Text("comment"),
                Met = { List("met") },
                Role = "workflow",
            };
            await voting.VoteAsync(session.OnBehalfOf(Call.SystemUser), vote, request.IdempotencyKey);
            return new();
        }

        await transitions.CommitAsync(session, request.IdempotencyKey, [target], new Order(operation)
        {
            State = Text("state"),
            Comment = request.Arguments.GetValueOrDefault("comment", request.Message),
            Lifecycle = Text("lifecycle"),
            PreserveState = Text("preserve_state") == "true",
            TerminateProcesses = Text("terminate_processes") == "true",
            Team = Text("team"),
            Role = new() { Name = Text("role"), Members = { List("members") } },
            Process = (request.ProcessId, request.Phase),
        });
        return new();
    }
}
