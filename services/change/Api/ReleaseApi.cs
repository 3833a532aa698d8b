using Grpc.Core;
using Plm.Change.V1;

namespace Plm.Change.Api;

internal sealed class ReleaseApi : ReleaseService.ReleaseServiceBase
{
    public override Task<CheckReleaseResponse> CheckRelease(CheckReleaseRequest request, ServerCallContext context) =>
        Task.FromResult(new CheckReleaseResponse { Preview = new() });

    public override Task<RecordSigningResponse> RecordSigning(
        RecordSigningRequest request, ServerCallContext context) => Task.FromResult(new RecordSigningResponse());
}
