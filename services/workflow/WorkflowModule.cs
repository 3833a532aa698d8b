using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Plm.Platform.Events;
using Plm.Platform.Operations;
using Plm.Workflow.Configuration;
using Plm.Workflow.Discussions;
using Plm.Workflow.Jobs;
using Plm.Workflow.Processes;
using Plm.Workflow.Stepping;
using Plm.Workflow.Storage;
using Plm.Workflow.Synchronization;
using Plm.Workflow.Tasks;

namespace Plm.Workflow;

public sealed class WorkflowModule() : ServiceModule("workflow")
{
    public override IReadOnlyList<string> GuardedEvents => [TemplateApi.GuardedEvent];

    public override long VersionOf(Subject subject) =>
        long.TryParse(subject.Details.GetValueOrDefault("version_id"), out var id) ? id : base.VersionOf(subject);

    public override void Register(IServiceCollection services)
    {
        services
            .AddSingleton<Inspection, WorkflowInspection>()
            .AddSingleton<TemplateStore>()
            .AddSingleton<ProcessStore>()
            .AddSingleton<ProcessDriver>()
            .AddSingleton<StepWriter>()
            .AddSingleton<Submitters>()
            .AddSingleton<VoteSignatures>()
            .AddSingleton<ProcessAccess>()
            .AddSingleton<ProcessEditor>()
            .AddSingleton<PhaseProcesses>()
            .AddSingleton<SubProcesses>()
            .AddSingleton<ActionCaller>()
            .AddSingleton<Grants>()
            .AddSingleton<Mailer>()
            .AddSingleton<EventRaising>()
            .AddSingleton<JobQueue>()
            .AddSingleton<JobRunner>()
            .AddSingleton<Listeners>()
            .AddSingleton<Messenger>()
            .AddSingleton<WatchedEvents>()
            .AddHostedService<EventIntake>()
            .AddWorker<LetterSender>()
            .AddWorker<Dispatcher>();
        foreach (var source in (string[])["access", "versioning", "lifecycle", "change"])
        {
            services.AddFollowing<FollowedEvents>(
                source, followed => followed.FollowAsync, FollowedEvents.Concerns, inBatches: true);
        }
    }

    public override void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGrpcService<ProcessApi>();
        routes.MapGrpcService<TaskApi>();
        routes.MapGrpcService<DiscussionApi>();
        routes.MapGrpcService<HoldingApi>();
        routes.MapGrpcService<NotificationApi>();
        routes.MapGrpcService<TemplateApi>();
        routes.MapGrpcService<WorkflowConfigurationApi>();
    }

    public override Task InitializeAsync(IServiceProvider services, Call call)
    {
        services.GetRequiredService<Mailer>().CheckSettings();
        return services.GetRequiredService<Database>().WriteAsync(call, TemplateStore.SeedAsync);
    }
}
