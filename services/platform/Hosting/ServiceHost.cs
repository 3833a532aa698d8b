using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Plm.Access.V1;
using Plm.Platform.Events;
using Plm.Platform.Hooks;
using Plm.Platform.Operations;

namespace Plm.Platform.Hosting;

/// <summary>Starts a service, in a process of its own or beside others.</summary>
public static class ServiceHost
{
    public static Task RunAsync(ServiceModule module) => WebHost.RunAsync(module.Name, (options, stop) =>
        StartAsync(module, options, services => services.AddSingleton(_ => new EventBus(options)), stop));

    /// <param name="module">The service.</param>
    /// <param name="options">Its settings.</param>
    /// <param name="compose">Supplies the <see cref="EventBus"/>, and may replace anything else.</param>
    /// <param name="cancellation">Gives up starting.</param>
    public static async Task<WebApplication> StartAsync(
        ServiceModule module, PlmOptions options, Action<IServiceCollection> compose, CancellationToken cancellation)
    {
        if (options.ServiceKey.Length < 32 || options.Database.Length == 0)
        {
            throw new InvalidOperationException("Set Plm__Database, and Plm__ServiceKey to 32 or more characters.");
        }

        await Migrations.ApplyWhenReachableAsync(module, options, cancellation);
        var builder = WebHost.CreateBuilder(module.Name, options);
        AddPlatform(builder.Services, module);
        module.Register(builder.Services);
        compose(builder.Services);

        var app = builder.Build();
        app.UseRouting();
        app.UseMiddleware<AuthenticationMiddleware>();
        app.Use(next => LargeMessages.BoundForUsers(app.Services, next));
        app.MapProbes();
        app.MapGrpcService<OperationApi>();
        app.MapGrpcService<EventApi>();
        app.MapGrpcService<GuardRegistryApi>();
        app.MapGrpcService<WebhookApi>();
        module.Map(app);
        if (!options.AuditSealed)
        {
            await Acceptances.AcceptEarlierReleaseAsync(
                app.Services.GetRequiredService<Database>(), Call.System(cancellation));
        }

        await module.InitializeAsync(app.Services, Call.System(cancellation));
        await app.StartAsync(cancellation);
        return app;
    }

    /// <summary>Runs a worker that other parts of the service can also reach.</summary>
    public static IServiceCollection AddWorker<T>(this IServiceCollection services)
        where T : Worker => services.AddSingleton<T>().AddHostedService(provider => provider.GetRequiredService<T>());

    private static void AddPlatform(IServiceCollection services, ServiceModule module)
    {
        services.AddGrpc(grpc =>
        {
            grpc.MaxReceiveMessageSize = LargeMessages.UsualBytes;
            grpc.Interceptors.Add<RefusalInterceptor>();
            grpc.Interceptors.Add<ObjectLimitInterceptor>();
            grpc.Interceptors.Add<CorrelationInterceptor>();
        });
        services.AddGrpcHealthChecks().AddCheck<DatabaseHealth>("database");
        services
            .AddSingleton(module)
            .AddSingleton<Database>()
            .AddSingleton<MemoryBudget>()
            .AddSingleton<RefusalInterceptor>()
            .AddSingleton<ObjectLimitInterceptor>()
            .AddSingleton<AccessGate>()
            .AddSingleton<HookChannels>()
            .AddSingleton<Guards>()
            .AddSingleton<Followers>()
            .AddSingleton<Redis>()
            .AddSingleton<VersioningPeer>()
            .AddSingleton(provider => AskAccess(provider.GetRequiredService<Peers>()))
            .AddSingleton<EventFeed>()
            .AddSingleton<EventLocator>()
            .AddSingleton<CorrelationInterceptor>()
            .AddSingleton<Inspection>()
            .AddSingleton<Inspector>()
            .AddWorker<Gauges>()
            .AddWorker<WebhookSender>()
            .AddWorker<Relay>()
            .AddWorker<RequestExpiry>();
    }

    private static Authenticator AskAccess(Peers peers) => async (token, cancellation) =>
        await new DecisionService.DecisionServiceClient(peers.AsSystem(Call.System(cancellation)))
            .AuthenticateAsync(new() { Token = token }, cancellationToken: cancellation);

    private sealed class DatabaseHealth(Database database) : IHealthCheck
    {
        public async Task<HealthCheckResult> CheckHealthAsync(
            HealthCheckContext context, CancellationToken cancellationToken = default)
        {
            await database.QueryAsync(Call.System(cancellationToken), $"SELECT", _ => true);
            return HealthCheckResult.Healthy();
        }
    }
}
