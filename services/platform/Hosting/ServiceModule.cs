using Microsoft.AspNetCore.Routing;

namespace Plm.Platform.Hosting;

/// <summary>What sets one service apart. The platform supplies the rest.</summary>
public abstract class ServiceModule(string name)
{
    /// <summary>Also the name of its schema and the first part of its events' keys.</summary>
    public string Name { get; } = name;

    public virtual IReadOnlyList<string> GuardedEvents => [];

    /// <summary>For the contracts that every service serves: refuses a request that names another.</summary>
    public Call Admit(string service, Grpc.Core.ServerCallContext context) => service == Name
        ? Call.Of(context)
        : throw Refuse.Field("the service", $"one of {string.Join(", ", ApiCatalog.Services)}", service);

    public abstract void Register(IServiceCollection services);

    public abstract void Map(IEndpointRouteBuilder routes);

    /// <summary>Runs after the migrations and before the first call, perhaps on several replicas at once.</summary>
    public virtual Task InitializeAsync(IServiceProvider services, Call call) => Task.CompletedTask;
}
