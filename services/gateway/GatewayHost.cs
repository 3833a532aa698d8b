using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.AspNetCore.Http;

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

        // The proxy brings data protection along, unused, which would write a key into the home folder at start.
        builder.Services.Remove(
            builder.Services.Single(one => one.ImplementationType?.Name == "DataProtectionHostedService"));
        builder.Services.AddGrpc();
        builder.Services.AddGrpcHealthChecks().AddCheck<ServicesHealth>("services");

        var app = builder.Build();
        app.MapHealthChecks("/healthz", new HealthCheckOptions { Predicate = _ => false });
        app.MapHealthChecks("/readyz");
        app.MapGrpcHealthChecksService();
        app.MapGet("/", () => "This is a PLM server. Use the plm tool, or gRPC.\n");
        app.MapGet("/.well-known/plm", () => Results.Json(new { grpc_port = options.GrpcPort }));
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
