using Grpc.Core;
using Plm.Change.V1;
using Plm.Lifecycle.Storage;
using Plm.Lifecycle.V1;

namespace Plm.Lifecycle.Signatures;

internal sealed class SignatureApi(
    Database database, Signing signing, TaskSigning tasks, VersioningPeer versioning, Peers peers)
    : SignatureService.SignatureServiceBase
{
    public override async Task<VerifySignaturesResponse> VerifySignatures(
        VerifySignaturesRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var version = await versioning.GetAsync(call, request.Object);
        return await database.ReadAsync(call, async session =>
        {
            var answer = new VerifySignaturesResponse();
            foreach (var stored in await SignatureStore.OnAsync(session, version.Id))
            {
                answer.Verifications.Add(await signing.VerifyAsync(session, stored));
            }

            return answer;
        });
    }

    public override async Task<SignForTaskResponse> SignForTask(SignForTaskRequest request, ServerCallContext context)
    {
        // Before the transaction, since working out a release calls back to this service.
        if (request.Vote != Signing.Reject && request.VersionIds is [var leadId, ..])
        {
            await new ReleaseService.ReleaseServiceClient(peers.AsSystem(Call.Of(context)))
                .RecordSigningAsync(new() { VersionId = leadId, PreviewDigest = request.PreviewDigest });
        }

        return await SignAsync(request, context);
    }

    private Task<SignForTaskResponse> SignAsync(SignForTaskRequest request, ServerCallContext context) =>
        database.WriteAsync(Call.Of(context), async session =>
        {
            await tasks.SignAsync(session, request);
            return new SignForTaskResponse();
        });

    public override Task<ConfirmSignaturesResponse> ConfirmSignatures(
        ConfirmSignaturesRequest request, ServerCallContext context) =>
        database.WriteAsync(Call.Of(context), async session =>
        {
            await TaskSigning.ConfirmAsync(session, request.Keys);
            return new ConfirmSignaturesResponse();
        });
}
