using Grpc.Core;
using Plm.Hooks.V1;
using Plm.Lifecycle.Model;
using Plm.Lifecycle.Operations;
using Plm.Lifecycle.Promotions;
using Plm.Lifecycle.Signatures;
using Plm.Lifecycle.V1;

namespace Plm.Lifecycle.Robots;

/// <summary>Each operation as work for a workflow's robot, on its process's object.</summary>
internal sealed class LifecycleActionApi(
    Database database,
    Transitions transitions,
    GatePassing gates,
    Voting voting,
    PromotionDecisions promotions,
    FollowerWait followers) : ActionService.ActionServiceBase
{
    private static readonly string[] Arguments =
    [
        "state", "comment", "lifecycle", "preserve_state", "terminate_processes", "team", "role", "members", "vote",
        "met", "keep_processes", "add_process_roles",
    ];

    public override async Task<RunActionResponse> RunAction(RunActionRequest request, ServerCallContext context)
    {
        if (request.Arguments.Keys.Except(Arguments).FirstOrDefault() is { } unknown)
        {
            throw Refuse.NotFound("argument", unknown);
        }

        var call = Call.Of(context);
        var answer = await database.CoordinateAsync(call, session => RunAsync(session, request));
        await followers.AfterMoveAsync(call);
        return answer;
    }

    private static string Argument(RunActionRequest request, string name) =>
        request.Arguments.GetValueOrDefault(name, "");

    private static string[] ListArgument(RunActionRequest request, string name) =>
        Argument(request, name).Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private static VoteRequest VoteOf(RunActionRequest request) => new()
    {
        Objects = { ObjectRef.ToVersion(request.VersionId) },
        Vote = Argument(request, "vote"),
        Comment = Argument(request, "comment"),
        Met = { ListArgument(request, "met") },
        Role = "workflow",
    };

    private static LifecycleCommand CommandOf(RunActionRequest request, string operation) => new(operation)
    {
        State = Argument(request, "state"),
        Comment = request.Arguments.GetValueOrDefault("comment", request.Message),
        Lifecycle = Argument(request, "lifecycle"),
        PreserveState = Argument(request, "preserve_state") == "true",
        TerminateProcesses = Argument(request, "terminate_processes") == "true",
        KeepProcesses = Argument(request, "keep_processes") == "true",
        AddProcessRoles = Argument(request, "add_process_roles") == "true",
        Team = Argument(request, "team"),
        Role = new() { Name = Argument(request, "role"), Members = { ListArgument(request, "members") } },
        ProcessId = Optional.Id(request.ProcessId),
        ProcessPhase = Optional.Text(request.Phase),
    };

    private async Task<RunActionResponse> RunAsync(Session session, RunActionRequest request)
    {
        var operation = request.Action.Split('.')[^1];
        switch (operation)
        {
            case "promote-request":
                return await promotions.ApproveAsync(session, request);

            case "reject-request":
                return await promotions.RejectAsync(session, request);

            case CommitCauses.Promote:
                return await gates.PromoteAsync(session, request, CommandOf(request, operation));

            case "vote":
                // A robot signs as itself, and never as the person whose step led to it.
                await voting.VoteAsync(session.OnBehalfOf(Call.SystemUser), VoteOf(request), request.IdempotencyKey);
                return new();

            default:
                var version = ObjectRef.ToVersion(request.VersionId);
                await transitions.CommitAsync(
                    session, request.IdempotencyKey, [version], CommandOf(request, operation));
                return new();
        }
    }
}
