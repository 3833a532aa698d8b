using Grpc.Core;
using Plm.Change.Storage;
using Plm.Change.V1;

namespace Plm.Change.Api;

internal sealed class ChangeTaskApi(Database database) : ChangeTaskService.ChangeTaskServiceBase
{
    public override async Task<FindNoticeResponse> FindNotice(FindNoticeRequest request, ServerCallContext context)
    {
        var noticeId = await database.PeekAsync(
            Call.Of(context), session => LinkStore.NoticeOfAsync(session, request.TaskId));
        return new() { NoticeId = noticeId ?? throw Refuse.NotFound("notice of the task", $"{request.TaskId}") };
    }
}
