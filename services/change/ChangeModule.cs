using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Plm.Change.Notices;
using Plm.Change.Releases;

namespace Plm.Change;

public sealed class ChangeModule() : ServiceModule("change")
{
    public override void Register(IServiceCollection services) => services
        .AddSingleton<NoticeReader>()
        .AddSingleton<ResultEditor>()
        .AddSingleton<ReleasePlanner>()
        .AddSingleton<Review>()
        .AddSingleton<Preview>();

    public override void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGrpcService<ChangeApi>();
        routes.MapGrpcService<ReleaseActions>();
        routes.MapGrpcService<ResultGuard>();
    }
}
