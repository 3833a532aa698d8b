using Grpc.Core;
using Plm.Change.Releases;
using Plm.Change.V1;
using Plm.Platform.Text;
using Plm.Versioning.V1;

namespace Plm.Change.Notices;

internal sealed class ChangeApi(
    Database database, Peers peers, NoticeReader notices, ResultEditor results, Review review, Preview preview)
    : ChangeService.ChangeServiceBase
{
    public override Task<CreateNoticeResponse> CreateNotice(CreateNoticeRequest request, ServerCallContext context) =>
        database.CoordinateOnceAsync(Call.Of(context), request, async session =>
        {
            var title = Names.Label("the title", request.Title);
            var created = await new ObjectService.ObjectServiceClient(peers.As(session.Call)).CreateObjectsAsync(new()
            {
                Objects = { new NewObject { Type = NoticeReader.Type, Number = request.Number, Name = title } },
                Folder = request.Folder,
                RequestId = VersioningPeer.StepId("create-notice", request.RequestId),
            });
            return new CreateNoticeResponse { Notice = await notices.DescribeAsync(session, created.Objects[0]) };
        });

    public override Task<GetNoticeResponse> GetNotice(GetNoticeRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session => new GetNoticeResponse
        {
            Notice = await notices.DescribeAsync(session, await notices.GetAsync(session.Call, request.Notice)),
        });

    public override Task<AddResultsResponse> AddResults(AddResultsRequest request, ServerCallContext context) =>
        database.CoordinateOnceAsync(Call.Of(context), request, async session =>
        {
            var notice = await notices.LockAsync(session, request.Notice);
            await notices.RequireOpenAsync(session.Call, notice, "add to");
            await results.AddAsync(session, notice, request);
            return new AddResultsResponse { Notice = await notices.DescribeAsync(session, notice) };
        });

    public override Task<RemoveResultsResponse> RemoveResults(
        RemoveResultsRequest request, ServerCallContext context) =>
        database.CoordinateOnceAsync(Call.Of(context), request, async session =>
        {
            var notice = await notices.LockAsync(session, request.Notice);
            await notices.RequireOpenAsync(session.Call, notice, "take anything off");
            await results.RemoveAsync(session, notice, request);
            return new RemoveResultsResponse { Notice = await notices.DescribeAsync(session, notice) };
        });

    public override async Task<AttachResultsResponse> AttachResults(
        AttachResultsRequest request, ServerCallContext context)
    {
        await database.WriteAsync(Call.Of(context), session => results.AttachAsync(session, request), request.DryRun);
        return new();
    }

    public override Task<PreviewReleaseResponse> PreviewRelease(
        PreviewReleaseRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
            await preview.ShowAsync(session, await notices.GetAsync(session.Call, request.Notice)));

    public override async Task<SubmitNoticeResponse> SubmitNotice(
        SubmitNoticeRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var answer = await database.CoordinateOnceAsync(call, request, async session => new SubmitNoticeResponse
        {
            Notice = await notices.DescribeAsync(session, await review.SubmitAsync(session, request)),
        });
        await review.FollowAsync(call);
        return answer;
    }
}
