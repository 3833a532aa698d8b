using Grpc.Core;
using Plm.Workflow.Storage;
using Plm.Workflow.V1;

namespace Plm.Workflow.Tasks;

internal sealed class NotificationApi(Database database) : NotificationService.NotificationServiceBase
{
    public override Task<TellUsersResponse> TellUsers(TellUsersRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            await NotificationStore.AddAsync(session, [.. request.Users], request.ObjectNumber, request.Text);
            return new TellUsersResponse();
        });
}
