using Microsoft.AspNetCore.Routing;

namespace Plm.Platform.Runtime;

/// <summary>What sets one service apart. The platform supplies the rest.</summary>
public abstract class ServiceModule(string name)
{
    /// <summary>Also the name of its schema and the first part of its events' keys.</summary>
    public string Name { get; } = name;

    public virtual IReadOnlyList<string> GuardedEvents => [];

    /// <summary>The details of its events that name nothing but the subject, and so go to whoever reads that.</summary>
    public virtual IReadOnlyList<string> OpenDetails => [];

    /// <summary>
    /// Whether a write that waits long for a lock is rolled back and run again. Its code may then change nothing but
    /// its transaction, up to its last statement.
    /// </summary>
    public virtual bool RestartsWaitingWrites => false;

    /// <summary>The version whose readers may see an event's subject. With 0, only administrators do.</summary>
    public virtual long VersionOf(Subject subject) => subject.Revision.Length > 0 ? subject.Id : 0;

    /// <summary>The subject as those readers see it.</summary>
    public virtual Subject Redact(Subject subject) => subject;

    /// <summary>For the contracts that every service serves: refuses a request that names another.</summary>
    public Call Admit(string service, Grpc.Core.ServerCallContext context) => service == Name
        ? Call.Of(context)
        : throw Refuse.Field("the service", $"one of {string.Join(", ", ApiCatalog.Services)}", service);

    public abstract void Register(IServiceCollection services);

    public abstract void Map(IEndpointRouteBuilder routes);

    /// <summary>Runs after the migrations and before the first call, perhaps on several replicas at once.</summary>
    public virtual Task InitializeAsync(IServiceProvider services, Call call) => Task.CompletedTask;
}
