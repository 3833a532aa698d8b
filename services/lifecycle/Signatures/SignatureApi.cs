using Grpc.Core;
using Plm.Lifecycle.Storage;
using Plm.Lifecycle.V1;

namespace Plm.Lifecycle.Signatures;

internal sealed class SignatureApi(
    Database database, Signing signing, TaskSigning tasks, VersioningPeer versioning, ReleaseDigests releases,
    ReviewComments comments) : SignatureService.SignatureServiceBase
{
    public override async Task<VerifySignaturesResponse> VerifySignatures(
        VerifySignaturesRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var version = await versioning.GetAsync(call, request.Object);
        var verified = await database.ReadAsync(call, async session =>
        {
            var answer = new VerifySignaturesResponse();
            foreach (var stored in await SignatureStore.OnAsync(session, version.Id))
            {
                answer.Verifications.Add(await signing.VerifyAsync(session, stored));
            }

            return answer;
        });
        await comments.HideAsync(call, version.Id, entries: [], verified.Verifications.Select(one => one.Signature));
        return verified;
    }

    public override async Task<SignForTaskResponse> SignForTask(SignForTaskRequest request, ServerCallContext context)
    {
        // Before the transaction, since working out a release calls back to this service.
        var call = Call.Of(context);
        var digests = request.Vote == Signing.Reject
            ? []
            : await releases.OfAsync(call, request.VersionIds.Take(1), request.PreviewDigest);
        return await database.WriteAsync(call, async session =>
        {
            await tasks.SignAsync(session, request);
            await SignedPreviewStore.AddAsync(session, request.Key, digests);
            return new SignForTaskResponse();
        });
    }

    public override Task<ListSignedPreviewsResponse> ListSignedPreviews(
        ListSignedPreviewsRequest request, ServerCallContext context) =>
        database.PeekAsync(Call.Of(context), async session => new ListSignedPreviewsResponse
        {
            Previews = { await SignedPreviewStore.StandingAsync(session, request.Phases) },
        });

    public override Task<ConfirmSignaturesResponse> ConfirmSignatures(
        ConfirmSignaturesRequest request, ServerCallContext context) =>
        database.WriteAsync(Call.Of(context), async session =>
        {
            await TaskSigning.ConfirmAsync(session, request.Keys);
            return new ConfirmSignaturesResponse();
        });
}
