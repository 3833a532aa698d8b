using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Plm.Lifecycle.Model;
using Plm.Lifecycle.Operations;
using Plm.Lifecycle.Phases;
using Plm.Lifecycle.Promotions;
using Plm.Lifecycle.Robots;
using Plm.Lifecycle.Signatures;
using Plm.Lifecycle.Storage;
using Plm.Lifecycle.Templates;
using Plm.Platform.Events;
using Plm.Platform.Operations;

namespace Plm.Lifecycle;

public sealed class LifecycleModule() : ServiceModule("lifecycle")
{
    public override IReadOnlyList<string> GuardedEvents => LifecycleEvents.Guarded;

    public override IReadOnlyList<string> OpenDetails => ["cause", "vote", "role"];

    public override void Register(IServiceCollection services) => services
        .AddSingleton<Inspection, LifecycleInspection>()
        .AddSingleton<FolderOffers>()
        .AcceptLargeMessagesFromServices<LifecycleApi>()
        .AddSingleton<CatalogStore>()
        .AddSingleton<TemplateUsage>()
        .AddSingleton<StampSearch>()
        .AddSingleton<PhasePermissions>()
        .AddSingleton<PhasePreparation>()
        .AddSingleton<WorkflowNotifier>()
        .AddSingleton<MoveGuards>()
        .AddSingleton<MoveTargets>()
        .AddSingleton<ReleaseCheck>()
        .AddSingleton<Transitions>()
        .AddSingleton<GatePassing>()
        .AddSingleton<FollowerWait>()
        .AddSingleton<ChangeTransitions>()
        .AddSingleton<Voting>()
        .AddSingleton<Signing>()
        .AddSingleton<ReviewComments>()
        .AddSingleton<ReleaseDigests>()
        .AddSingleton<TaskSigning>()
        .AddSingleton<Rejections>()
        .AddSingleton<ReviewStaffing>()
        .AddSingleton<PromotionRequests>()
        .AddSingleton<PromotionDecisions>()
        .AddWorker<WorkflowOutbox>()
        .AddFollowing<PhaseFollowing>(
            "versioning", phases => phases.FollowAsync, PhaseFollowing.Concerns,
            finisher: phases => phases.FinishAsync);

    public override void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGrpcService<LifecycleApi>();
        routes.MapGrpcService<OfferApi>();
        routes.MapGrpcService<HoldingApi>();
        routes.MapGrpcService<TemplateApi>();
        routes.MapGrpcService<PromotionApi>();
        routes.MapGrpcService<SignatureApi>();
        routes.MapGrpcService<LifecycleConfigurationApi>();
        routes.MapGrpcService<LifecycleGuardApi>();
        routes.MapGrpcService<LifecycleActionApi>();
    }

    public override Task InitializeAsync(IServiceProvider services, Call call) =>
        services.GetRequiredService<Database>().WriteAsync(
            call, session => ShippedTemplates.SeedAsync(session, services.GetRequiredService<CatalogStore>()));
}
