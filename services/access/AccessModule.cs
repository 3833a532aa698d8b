using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Plm.Access.AdHoc;
using Plm.Access.Checks;
using Plm.Access.Configuration;
using Plm.Access.Domains;
using Plm.Access.People;
using Plm.Access.Rules;
using Plm.Access.SignIn;
using Plm.Access.Storage;

namespace Plm.Access;

public sealed class AccessModule() : ServiceModule("access")
{
    public override IReadOnlyList<string> GuardedEvents => [DomainEvents.Before, DomainEvents.After];

    public override void Register(IServiceCollection services)
    {
        // Anyone can call these, so they take only small messages.
        services.AddGrpc().AddServiceOptions<SignInApi>(grpc => grpc.MaxReceiveMessageSize = 64 * 1024);
        services
            .AcceptLargeMessagesFromServices<DecisionApi>()
            .AddSingleton<SharedPolicyCache>()
            .AddSingleton<PolicyCache>()
            .AddSingleton<PolicyEditor>()
            .AddSingleton<VocabularySource>()
            .AddSingleton<Targets>()
            .AddSingleton<SigningKeys>()
            .AddSingleton<Tokens>()
            .AddSingleton<Passwords>()
            .AddSingleton<OpenIdProvider>()
            .AddSingleton<ExternalUsers>()
            .AddSingleton<Authenticator>(provider => provider.GetRequiredService<Tokens>().AuthenticateAsync);
    }

    public override void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGrpcService<DecisionApi>();
        routes.MapGrpcService<CheckApi>();
        routes.MapGrpcService<AdHocApi>();
        routes.MapGrpcService<DirectoryApi>();
        routes.MapGrpcService<HandOverApi>();
        routes.MapGrpcService<DomainApi>();
        routes.MapGrpcService<RuleApi>();
        routes.MapGrpcService<ConfigurationApi>();
        routes.MapGrpcService<SignInApi>();
    }

    public override Task InitializeAsync(IServiceProvider services, Call call) =>
        services.GetRequiredService<Database>().WriteAsync(call, async session =>
        {
            await services.GetRequiredService<PolicyEditor>().EditAsync(session, (policy, _) =>
            {
                if (policy.Revision == 0)
                {
                    ConfigurationFile.ApplyDefaults(policy);
                }
            });
            await Tokens.BootstrapAsync(session, services.GetRequiredService<PlmOptions>().AdminToken);
        });
}
