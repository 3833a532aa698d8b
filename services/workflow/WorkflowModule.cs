using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Plm.Workflow.Processes;
using Plm.Workflow.Templates;

namespace Plm.Workflow;

public sealed class WorkflowModule() : ServiceModule("workflow")
{
    public override void Register(IServiceCollection services) => services
        .AddSingleton(TemplateCatalog.Shipped())
        .AddSingleton<ProcessDriver>()
        .AddWorker<Robots>();

    public override void Map(IEndpointRouteBuilder routes) => routes.MapGrpcService<WorkflowApi>();
}
