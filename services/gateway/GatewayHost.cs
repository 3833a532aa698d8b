using Grpc.Health.V1;
using Grpc.Reflection;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Plm.Gateway.Rest;
using Plm.Gateway.Web;

namespace Plm.Gateway;

/// <summary>
/// The one address that users know. It holds no secret, and each service checks the token for itself.
/// </summary>
public static class GatewayHost
{
    public static async Task<WebApplication> StartAsync(PlmOptions options, CancellationToken cancellation)
    {
        var builder = WebHost.CreateBuilder("gateway", options);
        builder.Services.AddReverseProxy().LoadFromMemory(RpcRoutes.Routes(), RpcRoutes.Clusters(options));

        WebApp.Register(builder.Services);
        builder.Services.AddGrpc();
        var described = RestRoutes.All.Select(rpc => rpc.Method.Service).Append(Health.Descriptor).Distinct().ToList();
        builder.Services.AddSingleton(new ReflectionServiceImpl(described))
            .AddSingleton(new ReflectionV1ServiceImpl(described));
        builder.Services.AddGrpcHealthChecks().AddCheck<ServicesHealth>("services");

        var app = builder.Build();
        app.MapHealthChecks("/healthz", new HealthCheckOptions { Predicate = _ => false });
        app.MapHealthChecks("/readyz");
        app.MapGrpcHealthChecksService();
        WebApp.Map(app);
        app.MapGet("/.well-known/plm", () => Results.Json(new { grpc_port = options.GrpcPort }));
        var (openApi, reference) = (
            new Lazy<string>(() => $"{OpenApi.Document()}"), new Lazy<string>(ReferencePage.Html));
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
