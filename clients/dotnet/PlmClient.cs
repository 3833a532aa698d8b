using Grpc.Core;
using Grpc.Core.Interceptors;
using Grpc.Net.Client;
using Grpc.Net.Client.Configuration;
using Plm.Access.V1;
using Plm.Change.V1;
using Plm.Common.V1;
using Plm.Effectivity.V1;
using Plm.Hooks.V1;
using Plm.Lifecycle.V1;
using Plm.Versioning.V1;
using Plm.Workflow.V1;

namespace Plm.Client;

/// <summary>
/// The public API behind one address. Every call gets the token and a deadline, and every write a request id, which is
/// what makes it safe to repeat a call while a service is unavailable.
/// </summary>
public sealed class PlmClient : IDisposable
{
    private readonly GrpcChannel? _channel;

    /// <param name="grpcAddress">The gateway's gRPC address.</param>
    /// <param name="token">A bearer token, or empty for none.</param>
    public PlmClient(Uri grpcAddress, string token)
    {
        var retries = new RetryPolicy
        {
            MaxAttempts = 8,
            InitialBackoff = TimeSpan.FromMilliseconds(100),
            MaxBackoff = TimeSpan.FromSeconds(2),
            BackoffMultiplier = 2,
            RetryableStatusCodes = { StatusCode.Unavailable },
        };
        _channel = GrpcChannel.ForAddress(grpcAddress, new GrpcChannelOptions
        {
            HttpHandler = new UploadHandler(
                new SocketsHttpHandler { UseProxy = !grpcAddress.IsLoopback, EnableMultipleHttp2Connections = true }),
            DisposeHttpClient = true,
            MaxReceiveMessageSize = null,
            MaxRetryAttempts = retries.MaxAttempts,
            MaxReconnectBackoff = TimeSpan.FromSeconds(1),
            ServiceConfig =
                new() { MethodConfigs = { new() { Names = { MethodName.Default }, RetryPolicy = retries } } },
        });
        Invoker = _channel.Intercept(new CallDefaults(token));
    }

    /// <summary>
    /// For calls that pass through interceptors of the caller's own. Disposing it leaves the connection open.
    /// </summary>
    public PlmClient(CallInvoker invoker) => Invoker = invoker;

    public CallInvoker Invoker { get; }

    public ObjectService.ObjectServiceClient Objects => new(Invoker);

    public IterationService.IterationServiceClient Iterations => new(Invoker);

    public FileService.FileServiceClient Files => new(Invoker);

    public ReservationService.ReservationServiceClient Reservations => new(Invoker);

    public StructureService.StructureServiceClient Structures => new(Invoker);

    public BaselineService.BaselineServiceClient Baselines => new(Invoker);

    public ImportService.ImportServiceClient Imports => new(Invoker);

    public ExportService.ExportServiceClient Exports => new(Invoker);

    public ViewService.ViewServiceClient Views => new(Invoker);

    public DraftService.DraftServiceClient Drafts => new(Invoker);

    public SandboxService.SandboxServiceClient Sandboxes => new(Invoker);

    public FolderService.FolderServiceClient Folders => new(Invoker);

    public EffectivityService.EffectivityServiceClient Effectivity => new(Invoker);

    public LifecycleService.LifecycleServiceClient Lifecycle => new(Invoker);

    public LifecycleTemplateService.LifecycleTemplateServiceClient LifecycleTemplates => new(Invoker);

    public PromotionService.PromotionServiceClient Promotions => new(Invoker);

    public SignatureService.SignatureServiceClient Signatures => new(Invoker);

    public WorkflowTemplateService.WorkflowTemplateServiceClient WorkflowTemplates => new(Invoker);

    public ProcessService.ProcessServiceClient Processes => new(Invoker);

    public TaskService.TaskServiceClient Tasks => new(Invoker);

    public DiscussionService.DiscussionServiceClient Discussions => new(Invoker);

    public OfferService.OfferServiceClient Offers => new(Invoker);

    public ChangeService.ChangeServiceClient Changes => new(Invoker);

    public ChangeMaintenanceService.ChangeMaintenanceServiceClient ChangeMaintenance => new(Invoker);

    public ChangeImpactService.ChangeImpactServiceClient ChangeImpacts => new(Invoker);

    public ImpactService.ImpactServiceClient Impacts => new(Invoker);

    public DirectoryService.DirectoryServiceClient Directory => new(Invoker);

    public HandOverService.HandOverServiceClient HandOvers => new(Invoker);

    public SignInService.SignInServiceClient SignIn => new(Invoker);

    public DomainService.DomainServiceClient Domains => new(Invoker);

    public PolicyService.PolicyServiceClient Policy => new(Invoker);

    public AdHocService.AdHocServiceClient AdHoc => new(Invoker);

    public CheckService.CheckServiceClient Checks => new(Invoker);

    public ConfigurationService.ConfigurationServiceClient Configuration => new(Invoker);

    public EventService.EventServiceClient Events => new(Invoker);

    public OperationService.OperationServiceClient Operations => new(Invoker);

    public GuardRegistryService.GuardRegistryServiceClient Guards => new(Invoker);

    public WebhookService.WebhookServiceClient Webhooks => new(Invoker);

    /// <summary>Signs in with a password. The session lasts twelve hours.</summary>
    public static async Task<PlmClient> SignInAsync(Uri grpcAddress, string user, string password)
    {
        using var anonymous = new PlmClient(grpcAddress, "");
        return new(
            grpcAddress, (await anonymous.SignIn.SignInAsync(new() { User = user, Password = password })).Secret);
    }

    public void Dispose() => _channel?.Dispose();
}
