using Grpc.Core;

namespace Plm.Platform.Operations;

internal sealed class OperationApi(ServiceModule module, Inspector inspector) : OperationService.OperationServiceBase
{
    public override async Task<GetStatusResponse> GetStatus(GetStatusRequest request, ServerCallContext context)
    {
        var call = module.Admit(request.Service, context);
        return new() { Figures = { await inspector.CountAsync(call) }, Totals = { await inspector.TotalAsync(call) } };
    }

    public override Task<VerifyResponse> Verify(VerifyRequest request, ServerCallContext context) =>
        inspector.VerifyAsync(module.Admit(request.Service, context));
}
