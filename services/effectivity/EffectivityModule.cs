using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Plm.Effectivity.Assigning;
using Plm.Effectivity.Formats;

namespace Plm.Effectivity;

public sealed class EffectivityModule() : ServiceModule("effectivity")
{
    public override void Register(IServiceCollection services) => services
        .AcceptLargeMessagesFromServices<EffectivityApi>()
        .AddSingleton<FormatFinder>()
        .AddSingleton<Normalizer>()
        .AddSingleton<Assigner>()
        .AddSingleton<DirectEditor>();

    public override void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGrpcService<EffectivityApi>();
        routes.MapGrpcService<FormatConfigurationApi>();
    }
}
