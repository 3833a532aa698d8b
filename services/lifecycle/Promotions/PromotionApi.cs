using Grpc.Core;
using Plm.Lifecycle.Storage;
using Plm.Lifecycle.V1;
using Plm.Platform.Events;

namespace Plm.Lifecycle.Promotions;

internal sealed class PromotionApi(
    Database database, PromotionRequests requests, VersioningPeer versioning, Followers followers)
    : PromotionService.PromotionServiceBase
{
    public override async Task<RequestPromotionResponse> RequestPromotion(
        RequestPromotionRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        if (request.DryRun)
        {
            return new() { Preview = await requests.TryAsync(call, request) };
        }

        var answer = await database.CoordinateOnceAsync(call, request, async session =>
        {
            var (opened, warnings) = await requests.OpenAsync(session, request);
            var promotion = await DescribeAsync(session, opened);
            return new RequestPromotionResponse { Promotion = promotion, Preview = warnings };
        });
        await followers.WaitForEffectsAsync(call);
        return answer;
    }

    public override Task<GetPromotionResponse> GetPromotion(GetPromotionRequest request, ServerCallContext context) =>
        database.ReadAsync(
            Call.Of(context),
            async session => new GetPromotionResponse
            {
                Promotion = await DescribeAsync(session, await versioning.GetAsync(session.Call, request.Request)),
            });

    private async Task<Promotion> DescribeAsync(Session session, ObjectVersion request)
    {
        var asked = await PromotionStore.GetAsync(session, request);
        var readable = await versioning.FindAsync(session.Call, asked.MemberIterations.Keys);
        return new()
        {
            Request = request,
            TargetState = asked.State,
            Members = { readable },
            Incomplete = readable.Count < asked.MemberIterations.Count,
        };
    }
}
