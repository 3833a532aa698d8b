using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Plm.Lifecycle.Gates;
using Plm.Lifecycle.Operations;
using Plm.Lifecycle.Phases;
using Plm.Lifecycle.Promotions;
using Plm.Lifecycle.Signatures;
using Plm.Lifecycle.Templates;
using Plm.Platform.Events;
using Plm.Platform.Operations;

namespace Plm.Lifecycle;

public sealed class LifecycleModule() : ServiceModule("lifecycle")
{
    public override IReadOnlyList<string> GuardedEvents => MoveGuards.Events;

    public override IReadOnlyList<string> OpenDetails => ["cause", "vote", "role"];

    public override void Register(IServiceCollection services) => services
        .AddSingleton<Inspection, LifecycleInspection>()
        .AddSingleton<CatalogStore>()
        .AddSingleton<PhasePreparation>()
        .AddSingleton<MoveGuards>()
        .AddSingleton<Transitions>()
        .AddSingleton<Voting>()
        .AddSingleton<Signing>()
        .AddSingleton<PromotionRequests>()
        .AddFollowing<PhaseFollowing>("versioning", phases => phases.FollowAsync, PhaseFollowing.Concerns);

    public override void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGrpcService<LifecycleApi>();
        routes.MapGrpcService<TemplateApi>();
        routes.MapGrpcService<PromotionApi>();
        routes.MapGrpcService<SignatureApi>();
        routes.MapGrpcService<LifecycleConfigurationApi>();
        routes.MapGrpcService<LifecycleGuard>();
        routes.MapGrpcService<LifecycleActions>();
    }

    public override Task InitializeAsync(IServiceProvider services, Call call) =>
        services.GetRequiredService<Database>().WriteAsync(call, services.GetRequiredService<CatalogStore>().SeedAsync);
}
