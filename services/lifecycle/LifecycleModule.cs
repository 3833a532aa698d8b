using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Plm.Lifecycle.Phases;
using Plm.Lifecycle.Templates;
using Plm.Platform.Events;

namespace Plm.Lifecycle;

public sealed class LifecycleModule() : ServiceModule("lifecycle")
{
    public override IReadOnlyList<string> GuardedEvents => [LifecycleApi.GuardedEvent];

    public override void Register(IServiceCollection services) => services
        .AddSingleton(TemplateCatalog.Shipped())
        .AddSingleton<PhasePreparation>()
        .AddSingleton<PhaseFollowing>()
        .AddSingleton(
            provider => new Following("versioning", provider.GetRequiredService<PhaseFollowing>().FollowAsync))
        .AddWorker<Follower>();

    public override void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGrpcService<LifecycleApi>();
        routes.MapGrpcService<FirstStampGuard>();
    }
}
