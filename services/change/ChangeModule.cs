using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Plm.Change.Api;
using Plm.Change.Configuration;
using Plm.Change.Editing;
using Plm.Change.Following;
using Plm.Change.Impacts;
using Plm.Change.Indicators;
using Plm.Change.Items;
using Plm.Change.Legacy;
using Plm.Change.Releases;
using Plm.Platform.Events;
using Plm.Platform.Hooks;
using Plm.Platform.Operations;

namespace Plm.Change;

public sealed class ChangeModule() : ServiceModule("change")
{
    public override IReadOnlyList<string> OpenDetails => ["kind"];

    public override void Register(IServiceCollection services) => services
        .AcceptLargeMessagesFromServices<ChangeApi>()
        .AcceptLargeMessagesFromServices<ReleaseApi>()
        .AddSingleton<Inspection, ChangeInspection>()
        .AddSingleton<Delegates>()
        .AddSingleton<ResultLinker>()
        .AddSingleton<ItemReader>()
        .AddSingleton<FixedTracks>()
        .AddSingleton<ItemDescriber>()
        .AddSingleton<RefusedReleases>()
        .AddSingleton<VarianceCheck>()
        .AddSingleton<VariancePolicy>()
        .AddSingleton<EndItemReader>()
        .AddSingleton<TaskApprovals>()
        .AddSingleton<BaselineReader>()
        .AddSingleton<GovernedLinks>()
        .AddSingleton<LifecyclePeer>()
        .AddSingleton<DraftPeer>()
        .AddSingleton<FollowerWait>()
        .AddSingleton<CorrectionEditor>()
        .AddSingleton<ItemEditor>()
        .AddSingleton<HeaderEditor>()
        .AddSingleton<VarianceEnding>()
        .AddSingleton<VarianceEditor>()
        .AddSingleton<VarianceGuard>()
        .AddSingleton<LinkEditor>()
        .AddSingleton<ResultEditor>()
        .AddSingleton<ResultAttacher>()
        .AddSingleton<Replacement>()
            .AddSingleton<UnreleasedParts>()
        .AddSingleton<IndicatorKeeper>()
        .AddSingleton<IndicatorOverrides>()
        .AddSingleton<FurtherEvents>()
        .AddWorker<FurtherEventWorker>()
        .AddWorker<VarianceBackfill>()
        .AddSingleton<ImpactEditor>()
        .AddSingleton<ImpactAnalysis>()
        .AddSingleton<ImpactDelegates>()
        .AddSingleton<BaselinePlanner>()
        .AddSingleton<ImpactedObjects>()
        .AddSingleton<ObjectImpactEditor>()
        .AddSingleton<ObjectImpactPlanner>()
        .AddSingleton<ObjectImpactApplier>()
        .AddSingleton<RangePlanner>()
        .AddSingleton<ReleasePlanner>()
        .AddSingleton<Submission>()
        .AddSingleton<Withdrawal>()
        .AddSingleton<ReviewOutcomes>()
        .AddSingleton<ReleasePreview>()
        .AddSingleton<PassingWarnings>()
        .AddSingleton<EndItemPreview>()
        .AddSingleton<DependencyReader>()
        .AddSingleton<PlanLoader>()
        .AddSingleton<ReachFinder>()
        .AddSingleton<PolicyCheck>()
        .AddSingleton<ReleaseJudge>()
        .AddSingleton<SignedPreviews>()
        .AddSingleton<PreviewReader>()
        .AddSingleton<RouteCheck>()
        .AddSingleton<ItemClosing>()
        .AddSingleton<DraftEnding>()
        .AddSingleton<DraftMerging>()
        .AddWorker<DraftMarking>()
        .AddWorker<ResultLinking>()
        .AddSingleton<StrayLinks>()
        .AddSingleton<LinkLoader>()
        .AddSingleton<Cleanser>()
        .AddFollowing<ItemFollowing>("versioning", items => items.FollowAsync, ItemFollowing.Concerns)
        .AddFollowing<ItemFollowing>("change", items => items.FollowAsync, ItemFollowing.Concerns);

    public override void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGrpcService<ChangeApi>();
        routes.MapGrpcService<ChangeTaskApi>();
        routes.MapGrpcService<ChangeImpactApi>();
        routes.MapGrpcService<ReleaseApi>();
        routes.MapGrpcService<HoldingApi>();
        routes.MapGrpcService<MaintenanceApi>();
        routes.MapGrpcService<ChangeConfigurationApi>();
        routes.MapGrpcService<ReviewActionApi>();
        routes.MapGrpcService<ResultGuardApi>();
    }
}
