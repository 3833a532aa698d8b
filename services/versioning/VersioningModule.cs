using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Plm.Platform.Operations;
using Plm.Versioning.Api;
using Plm.Versioning.Baselines;
using Plm.Versioning.Catalog;
using Plm.Versioning.Drafts;
using Plm.Versioning.Editing;
using Plm.Versioning.Exchange.Exporting;
using Plm.Versioning.Exchange.Importing;
using Plm.Versioning.Files;
using Plm.Versioning.Folders;
using Plm.Versioning.Holdings;
using Plm.Versioning.Impact;
using Plm.Versioning.Reservations;
using Plm.Versioning.Resolving;
using Plm.Versioning.Sandboxes;
using Plm.Versioning.Search;
using Plm.Versioning.Storage;
using Plm.Versioning.Views;
using Plm.Versioning.Wire;

namespace Plm.Versioning;

public sealed class VersioningModule() : ServiceModule("versioning")
{
    public override IReadOnlyList<string> GuardedEvents =>
        [.. VersionEvents.All, DomainEvents.Before, DomainEvents.After];

    public override IReadOnlyList<string> OpenDetails => ["cause"];

    /// <summary>An import or a release can hold its locks for minutes.</summary>
    public override bool RestartsWaitingWrites => true;

    /// <summary>Ranges name their end item, which the reader may not be allowed to know.</summary>
    public override Subject Redact(Subject subject)
    {
        subject.Details.Remove("effectivity");
        return subject;
    }

    public override void Register(IServiceCollection services)
    {
        // The import checks the size itself, so that its refusal can name the limit.
        services.AddGrpc().AddServiceOptions<ImportApi>(grpc => grpc.MaxReceiveMessageSize = 1024 * 1024 * 1024);
        services
            .AddSingleton(provider => BlobStore.Open(provider.GetRequiredService<PlmOptions>().Files))
            .AddSingleton<Inspection, VersioningInspection>()
            .AcceptLargeMessagesFromServices<StampApi>()
            .AcceptLargeMessagesFromServices<StructureApi>()
            .AddSingleton<RevisionCache>()
            .AddWorker<TouchExpiry>()
            .AddSingleton<KnownStates>();
        RegisterEditing(services);
        RegisterResolving(services);
        RegisterFeatures(services);
    }

    public override void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGrpcService<ObjectApi>();
        routes.MapGrpcService<IterationApi>();
        routes.MapGrpcService<DraftApi>();
        routes.MapGrpcService<FileApi>();
        routes.MapGrpcService<ReservationApi>();
        routes.MapGrpcService<HoldingApi>();
        routes.MapGrpcService<StampApi>();
        routes.MapGrpcService<StructureApi>();
        routes.MapGrpcService<ImpactApi>();
        routes.MapGrpcService<BaselineApi>();
        routes.MapGrpcService<ViewApi>();
        routes.MapGrpcService<SandboxApi>();
        routes.MapGrpcService<ImportApi>();
        routes.MapGrpcService<ExportApi>();
        routes.MapGrpcService<FolderApi>();
        routes.MapGrpcService<TypeConfigurationApi>();
    }

    /// <summary>
    /// Opens the file store and Redis now, so that a bad setting stops the start and not a user's call.
    /// </summary>
    public override Task InitializeAsync(IServiceProvider services, Call call)
    {
        services.GetRequiredService<ReservationLocks>();
        services.GetRequiredService<BlobStore>().SweepIncoming();
        return Task.CompletedTask;
    }

    private static void RegisterEditing(IServiceCollection services) =>
        services
            .AddSingleton<Finder>()
            .AddSingleton<Locker>()
            .AddSingleton<NoticeFinder>()
            .AddSingleton<Drafting>()
            .AddSingleton<DescribingLinks>()
            .AddSingleton<ReservationCheck>()
            .AddSingleton<NumberReader>()
            .AddSingleton<Presenter>()
            .AddSingleton<CycleCheck>()
            .AddSingleton<LevelCheck>()
            .AddSingleton<WithdrawnParts>()
            .AddSingleton<FirstStamps>()
            .AddSingleton<Creation>()
            .AddSingleton<Revising>()
            .AddSingleton<Renamer>()
            .AddSingleton<Retyping>()
            .AddSingleton<ItemAmendment>()
            .AddSingleton<Deletion>()
            .AddSingleton<WorkingCopies>()
            .AddSingleton<CheckOuts>()
            .AddSingleton<ObjectEditor>()
            .AddSingleton<LineEditor>()
            .AddSingleton<ChildReplacement>()
            .AddSingleton<IterationChooser>()
            .AddSingleton<Superseding>()
            .AddSingleton<Retirement>()
            .AddSingleton<Merger>()
            .AddSingleton<MergeGuards>()
            .AddSingleton<MergeAmendments>()
            .AddSingleton<KeepBytes>(provider => provider.GetRequiredService<BlobStore>().KeepBytesAsync)
            .AddSingleton<StampCommit>();

    private static void RegisterResolving(IServiceCollection services) =>
        services
            .AddSingleton<QuestionReader>()
            .AddSingleton<Selections>()
            .AddSingleton<Resolver>()
            .AddSingleton<VersionComparer>()
            .AddSingleton<UseFinder>()
            .AddSingleton<SuccessorPlanner>()
            .AddSingleton<VarianceReader>()
            .AddSingleton<StructureReader>();

    private static void RegisterFeatures(IServiceCollection services) =>
        services
            .AddSingleton<NoticeResults>()
            .AddSingleton<DraftLines>()
            .AddSingleton<DraftMerger>()
            .AddSingleton<OverlappingOneOffs>()
            .AddSingleton<FileFreeing>()
            .AddSingleton<FolderEditor>()
            .AddSingleton<BaselineDeletion>()
            .AddSingleton<TypeDeletion>()
            .AddSingleton<ObjectSearch>()
            .AddSingleton<ReservationLocks>()
            .AddSingleton<Reserving>()
            .AddSingleton<ViewBranching>()
            .AddSingleton<OutOfDateList>()
            .AddSingleton<SandboxContents>()
            .AddSingleton<Arrivals>()
            .AddSingleton<CheckInPlanner>()
            .AddSingleton<CheckInWriter>()
            .AddSingleton<SandboxCheckIn>()
            .AddSingleton<RefreshCandidates>()
            .AddSingleton<CopyNavigation>()
            .AddSingleton<NoticeImport>()
            .AddSingleton<ImportAdmission>()
            .AddSingleton<LargeImports>()
            .AddSingleton<BomWriter>()
            .AddSingleton<ObjectReader>()
            .AddSingleton<KeyRefresh>();
}
