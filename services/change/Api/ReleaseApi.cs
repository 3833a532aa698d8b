using Grpc.Core;
using Plm.Change.Items;
using Plm.Change.Releases;
using Plm.Change.V1;

namespace Plm.Change.Api;

/// <summary>Each holds a connection only to read, and writes what is inert in transactions of its own.</summary>
internal sealed class ReleaseApi(Database database, RouteCheck routes, SignedPreviews signed, RefusedReleases refusals)
    : ReleaseService.ReleaseServiceBase
{
    public override Task<CheckReleaseResponse> CheckRelease(CheckReleaseRequest request, ServerCallContext context) =>
        database.PeekAsync(Call.Of(context), session => routes.CheckAsync(session, request));

    public override Task<RecordSigningResponse> RecordSigning(
        RecordSigningRequest request, ServerCallContext context) =>
        database.PeekAsync(Call.Of(context), async session => new RecordSigningResponse
        {
            Digest = await signed.RecordAsync(session, request.VersionId, Optional.Text(request.PreviewDigest)) ?? "",
        });

    public override Task<WordRefusalResponse> WordRefusal(WordRefusalRequest request, ServerCallContext context) =>
        database.PeekAsync(Call.Of(context), async session => new WordRefusalResponse
        {
            Passage = await refusals.WordAsync(session, request.VersionId, request.Users),
        });
}
