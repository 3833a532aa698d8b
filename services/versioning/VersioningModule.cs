using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Plm.Versioning.Folders;
using Plm.Versioning.Import;
using Plm.Versioning.Objects;
using Plm.Versioning.Stamps;
using Plm.Versioning.Structures;

namespace Plm.Versioning;

public sealed class VersioningModule() : ServiceModule("versioning")
{
    public override IReadOnlyList<string> GuardedEvents =>
        [NewVersions.GuardedEvent, DomainEvents.Before, DomainEvents.After];

    public override void Register(IServiceCollection services)
    {
        // The import checks the size itself, so that its refusal can name the limit.
        services.AddGrpc().AddServiceOptions<ImportApi>(grpc => grpc.MaxReceiveMessageSize = 1024 * 1024 * 1024);
        services
            .AddSingleton<Finder>()
            .AddSingleton<NewVersions>()
            .AddSingleton<CycleCheck>()
            .AddSingleton<Resolver>()
            .AddSingleton<LineEditor>()
            .AddSingleton<BomWriter>();
    }

    public override void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGrpcService<ObjectApi>();
        routes.MapGrpcService<StampApi>();
        routes.MapGrpcService<StructureApi>();
        routes.MapGrpcService<ImportApi>();
        routes.MapGrpcService<FolderApi>();
    }
}
