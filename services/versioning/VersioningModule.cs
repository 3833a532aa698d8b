using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Plm.Platform.Operations;
using Plm.Versioning.Baselines;
using Plm.Versioning.Exchange.Exporting;
using Plm.Versioning.Exchange.Importing;
using Plm.Versioning.Files;
using Plm.Versioning.Folders;
using Plm.Versioning.Impact;
using Plm.Versioning.Iterations;
using Plm.Versioning.Objects;
using Plm.Versioning.Reservations;
using Plm.Versioning.Sandboxes;
using Plm.Versioning.Search;
using Plm.Versioning.Stamps;
using Plm.Versioning.Structures;
using Plm.Versioning.Types;
using Plm.Versioning.Views;

namespace Plm.Versioning;

public sealed class VersioningModule() : ServiceModule("versioning")
{
    public override IReadOnlyList<string> GuardedEvents =>
        [.. VersionEvents.All, DomainEvents.Before, DomainEvents.After];

    public override IReadOnlyList<string> OpenDetails => ["cause"];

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
            .AddSingleton<Finder>()
            .AddSingleton<KnownStates>()
            .AddSingleton<NewVersions>()
            .AddSingleton<Identities>()
            .AddSingleton<Deletion>()
            .AddSingleton<ObjectEditor>()
            .AddSingleton<ObjectSearch>()
            .AddSingleton<WorkingCopies>()
            .AddSingleton<Retirement>()
            .AddSingleton<Merger>()
            .AddSingleton<Enforcement>()
            .AddSingleton<ReservationLocks>()
            .AddSingleton<CycleCheck>()
            .AddSingleton<RevisionCache>()
            .AddWorker<TouchExpiry>()
            .AddSingleton<Resolver>()
            .AddSingleton<UseFinder>()
            .AddSingleton<LineEditor>()
            .AddSingleton<ChildReplacement>()
            .AddSingleton<BomWriter>()
            .AddSingleton<ViewVersions>()
            .AddSingleton<SandboxContents>()
            .AddSingleton<Arrivals>()
            .AddSingleton<SandboxCheckIn>()
            .AddSingleton<RefreshCandidates>()
            .AddSingleton<CopyNavigation>()
            .AddSingleton<NoticeImport>()
            .AddSingleton<FolderEditor>();
    }

    public override void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGrpcService<ObjectApi>();
        routes.MapGrpcService<IterationApi>();
        routes.MapGrpcService<FileApi>();
        routes.MapGrpcService<ReservationApi>();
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
}
