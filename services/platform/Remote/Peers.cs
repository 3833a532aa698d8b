using System.Collections.Concurrent;
using Grpc.Core;
using Grpc.Net.Client;
using Grpc.Net.Client.Balancer;
using Microsoft.AspNetCore.Http;

namespace Plm.Platform.Remote;

/// <summary>The way to the other services. An RPC's package says which one serves it, unless one is named.</summary>
public sealed class Peers(PlmOptions options, Secrets secrets) : IDisposable
{
    /// <summary>Names the user on whose behalf a service calls.</summary>
    internal const string ActorHeader = "plm-actor";

    /// <summary>Shows that a call with a user's token is a service's own request, and gives it no right.</summary>
    private const string SenderHeader = "plm-sender";

    private static readonly TimeSpan LongestCall = TimeSpan.FromMinutes(10);

    private readonly ConcurrentDictionary<string, Lazy<GrpcChannel>> _channels = new();

    /// <summary>Times the rest of a replica that could not be connected to.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Calls with the caller's own rights.</summary>
    public CallInvoker As(Call call, string? service = null) =>
        call.IsService ? AsSystem(call, service) : Through(call, service, Bearer(call.Token));

    /// <summary>Calls with every right, on the caller's behalf.</summary>
    public CallInvoker AsSystem(Call call, string? service = null) => Through(call, service, new Metadata
    {
        { "authorization", $"Service {secrets.ServiceCredential}" },
        { ActorHeader, call.User },
    });

    public GrpcChannel ChannelTo(string service) => _channels.GetOrAdd(service, name => new(() => Open(name))).Value;

    public void Dispose()
    {
        foreach (var channel in _channels.Values.Where(channel => channel.IsValueCreated))
        {
            channel.Value.Dispose();
        }
    }

    /// <summary>Whether a service has made the request, with its own rights or with a user's.</summary>
    internal static bool IsFromService(IHeaderDictionary headers, Secrets secrets) =>
        Secrets.AreEqual($"{headers.Authorization}", $"Service {secrets.ServiceCredential}")
        || Secrets.AreEqual($"{headers[SenderHeader]}", secrets.ServiceCredential);

    private Metadata Bearer(string token) => new()
    {
        { "authorization", $"Bearer {token}" },
        { SenderHeader, secrets.ServiceCredential },
    };

    private static Metadata Correlated(Metadata headers, Call call) => call.Correlation is null
        ? headers
        : [.. headers, new Metadata.Entry(Correlations.Header, Correlations.Format(call.Correlation))];

    private PreparedInvoker Through(Call call, string? service, Metadata headers) => new(
        method => ChannelTo(service ?? ApiCatalog.OwnerOf(method.ServiceName)!).CreateCallInvoker(),
        given =>
        {
            DateTime[] deadlines = [given.Deadline ?? DateTime.MaxValue, call.Deadline, DateTime.UtcNow + LongestCall];
            return new CallOptions(Correlated(headers, call), deadlines.Min(), call.Cancellation);
        });

    private GrpcChannel Open(string service)
    {
        var addresses = options.AddressesOf(service).Column(address => new Uri($"http://{address}"));
        var rotation = new ReplicaRotation(Clock);
        var balancing = new ServiceCollection()
            .AddSingleton<LoadBalancerFactory>(rotation)
            .AddSingleton<ResolverFactory>(new DnsResolverFactory(TimeSpan.FromSeconds(10)))
            .AddSingleton<ResolverFactory>(
                new StaticResolverFactory(_ => addresses.Select(one => new BalancerAddress(one.Host, one.Port))));

        // One host name may stand for many replicas.
        var target = addresses is [{ HostNameType: UriHostNameType.Dns } name]
            ? $"dns:///{name.Host}:{name.Port}"
            : $"static:///{service}";
        return GrpcChannel.ForAddress(target, new GrpcChannelOptions
        {
            Credentials = options.TlsFolder.Length > 0 ? ChannelCredentials.SecureSsl : ChannelCredentials.Insecure,
            ServiceProvider = balancing.BuildServiceProvider(),
            ServiceConfig = new() { LoadBalancingConfigs = { new(rotation.Name) } },
            HttpHandler = new UploadHandler(PeerConnections.Configure(new(), options)),
            DisposeHttpClient = true,
            InitialReconnectBackoff = TimeSpan.FromMilliseconds(100),
            MaxReconnectBackoff = TimeSpan.FromMilliseconds(500),
            MaxReceiveMessageSize = null,
        });
    }
}
