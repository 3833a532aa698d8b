using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Plm.Effectivity.Assigning;

namespace Plm.Effectivity;

public sealed class EffectivityModule() : ServiceModule("effectivity")
{
    public override void Register(IServiceCollection services)
    {
    }

    public override void Map(IEndpointRouteBuilder routes) => routes.MapGrpcService<EffectivityApi>();
}
