using Grpc.Core;
using Plm.Platform.Events;
using Plm.Platform.Text;

namespace Plm.Platform.Operations;

internal sealed class OperationApi(ServiceModule module, Database database, Inspector inspector)
    : OperationService.OperationServiceBase
{
    public override async Task<GetStatusResponse> GetStatus(GetStatusRequest request, ServerCallContext context)
    {
        var call = module.Admit(request.Service, context);
        return new() { Figures = { await inspector.CountAsync(call) }, Totals = { await inspector.TotalAsync(call) } };
    }

    public override Task<VerifyResponse> Verify(VerifyRequest request, ServerCallContext context) =>
        inspector.VerifyAsync(module.Admit(request.Service, context));

    public override async Task<AcceptEventsResponse> AcceptEvents(
        AcceptEventsRequest request, ServerCallContext context)
    {
        var call = module.Admit(request.Service, context);
        var reason = Names.Label("the reason", request.Reason);
        await EventLog.SequenceAsync(database, call);
        return await database.WriteOnceAsync(call, request, async session =>
        {
            var position = await Acceptances.AcceptAsync(session, reason);
            await session.LogAsync(
                "accepted",
                [new Subject { Type = "log", Number = module.Name }],
                new Dictionary<string, string> { ["position"] = $"{position}", ["reason"] = reason });
            return new AcceptEventsResponse { Position = position };
        });
    }
}
