using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Plm.Platform.Events;
using Plm.Platform.Hosting;
using Plm.Platform.Runtime;
using Plm.Platform.Settings;
using Plm.Standalone.Local;

namespace Plm.Tests.Platform;

/// <summary>
/// A seventh service with nothing but the platform, in a schema of its own and with no bus to the others.
/// </summary>
internal sealed class Probe(Scene scene, Following following = null) : ServiceModule(scene["probe_~"].TrimEnd('-'))
{
    public int Port { get; } = Ports.Pick();

    public Func<PlmOptions, PlmOptions> Adjust { get; init; } = options => options;

    public Action<IServiceCollection> Compose { get; init; } = _ => { };

    public Task<WebApplication> StartAsync() => ServiceHost.StartAsync(
        this,
        Adjust(new PlmOptions
        {
            GrpcPort = Port,
            Database = scene.Server.Addresses.Database,
            Services = scene.Server.Addresses.Services,
            ServiceKey = scene.Server.Workspace.Folder.Read<FolderSecrets>("secrets.json").ServiceKey,
        }),
        services => Compose(services.AddSingleton(_ => new EventBus(new()))),
        CancellationToken.None);

    public EventService.EventServiceClient Events =>
        scene.Server.Client(scene.Server.AdminToken, $"127.0.0.1:{Port}").Events;

    public override void Register(IServiceCollection services)
    {
        if (following is not null)
        {
            services.AddSingleton(following);
        }
    }

    public override void Map(IEndpointRouteBuilder routes)
    {
    }
}
