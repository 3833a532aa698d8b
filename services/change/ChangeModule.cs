using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Plm.Change.Configuration;
using Plm.Change.Impacts;
using Plm.Change.Indicators;
using Plm.Change.Items;
using Plm.Change.Legacy;
using Plm.Change.Links;
using Plm.Change.Releases;
using Plm.Platform.Events;
using Plm.Platform.Hooks;

namespace Plm.Change;

public sealed class ChangeModule() : ServiceModule("change")
{
    public override IReadOnlyList<string> OpenDetails => ["kind"];

    public override void Register(IServiceCollection services) => services
        .AddSingleton<ItemReader>()
        .AddSingleton<ItemEditor>()
        .AddSingleton<Aftermath>()
        .AddSingleton<Ledger>()
        .AddSingleton<LinkEditor>()
        .AddSingleton<Replacement>()
        .AddSingleton<ReleasePlanner>()
        .AddSingleton<Review>()
        .AddSingleton<Preview>()
        .AddSingleton<EndItemPreview>()
        .AddSingleton<ImpactPlanner>()
        .AddSingleton<ImpactDelegates>()
        .AddSingleton<ImpactAnalysis>()
        .AddSingleton<IndicatorKeeper>()
        .AddSingleton<LinkLoader>()
        .AddSingleton<Cleanser>()
        .AddSingleton<Delegates>()
        .AddFollowing<ItemFollowing>("versioning", items => items.FollowAsync, ItemFollowing.Concerns)
        .AddFollowing<ItemFollowing>("change", items => items.FollowAsync, ItemFollowing.Concerns);

    public override void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGrpcService<ChangeApi>();
        routes.MapGrpcService<MaintenanceApi>();
        routes.MapGrpcService<ChangeConfigurationApi>();
        routes.MapGrpcService<ReleaseActions>();
        routes.MapGrpcService<ResultGuard>();
    }
}
