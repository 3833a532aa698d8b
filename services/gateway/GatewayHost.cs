using Grpc.Health.V1;
using Grpc.Reflection;
using Plm.Gateway.Rest;
using Plm.Gateway.Web;
using Yarp.ReverseProxy.ServiceDiscovery;

namespace Plm.Gateway;

/// <summary>
/// The one address that users know. It holds no secret, and each service checks the token for itself.
/// </summary>
public static class GatewayHost
{
    public static async Task<WebApplication> StartAsync(PlmOptions options, CancellationToken cancellation)
    {
        var builder = WebHost.CreateBuilder("gateway", options, isPublic: true);
        builder.Services.AddReverseProxy().LoadFromMemory(RpcRoutes.Routes(), RpcRoutes.Clusters(options))
            .ConfigureHttpClient((_, handler) => PeerConnections.Configure(handler, options));
        builder.Services.AddSingleton<IDestinationResolver, ReplicaResolver>();

        WebApp.Register(builder.Services);
        builder.Services.AddGrpc();
        var described = RestRoutes.All.Select(rpc => rpc.Method.Service).Append(Health.Descriptor).Distinct().ToList();
        builder.Services.AddSingleton(new ReflectionServiceImpl(described))
            .AddSingleton(new ReflectionV1ServiceImpl(described));
        var health = builder.Services.AddGrpcHealthChecks();
        foreach (var service in ApiCatalog.Services)
        {
            health.AddTypeActivatedCheck<ServiceHealth>(service, service);
        }

        var app = builder.Build();
        app.MapProbes();

        // A gateway is worth sending to while BOMs can be read, whatever else is down.
        app.MapHealthChecks("/readyz/reads", new() { Predicate = check => check.Name is "access" or "versioning" });
        WebApp.Map(app);
        app.MapGet("/.well-known/plm", () => Results.Json(new { grpc_port = options.GrpcPort }));
        var openApi = new Lazy<string>(() => $"{OpenApi.Document()}");
        var reference = new Lazy<string>(ReferencePage.Html);
        app.MapGet("/openapi.json", () => Results.Text(openApi.Value, "application/json"));
        app.MapGet("/api", () => Results.Text(reference.Value, "text/html"));
        app.MapGrpcService<ReflectionServiceImpl>();
        app.MapGrpcService<ReflectionV1ServiceImpl>();
        RestRoutes.Map(app);
        app.MapReverseProxy(proxy =>
        {
            proxy.Use(RpcRoutes.ForwardAsync);
            proxy.UseLoadBalancing();
        });
        RpcRoutes.RefuseInternal(app);
        await app.StartAsync(cancellation);
        return app;
    }
}
