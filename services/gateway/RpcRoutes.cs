using System.Net;
using Google.Protobuf;
using Yarp.ReverseProxy;
using Yarp.ReverseProxy.Configuration;
using Yarp.ReverseProxy.Forwarder;

namespace Plm.Gateway;

/// <summary>A route for every public RPC in the descriptors.</summary>
internal static class RpcRoutes
{
    private const int FrameHeader = 5;
    private const int LargestSharedRequest = 16 * 1024;

    // It checks the token, and then refuses a request that names no service that exists.
    private const string DefaultService = "access";

    public static List<RouteConfig> Routes() =>
    [
        .. ApiCatalog.Rpcs.Values.Where(rpc => rpc.Audience != Audience.Internal).Select(rpc => new RouteConfig
        {
            RouteId = rpc.Path,
            ClusterId = rpc.Owner ?? DefaultService,
            Match = new RouteMatch { Path = rpc.Path, Methods = ["POST"] },
        }),
    ];

    public static List<ClusterConfig> Clusters(PlmOptions options) =>
    [
        .. ApiCatalog.Services.Select(service => new ClusterConfig
        {
            ClusterId = service,
            LoadBalancingPolicy = "RoundRobin",
            Destinations = options.AddressesOf(service)
                .ToDictionary(
                    address => address,
                    address => new DestinationConfig
                    {
                        Address = $"{(options.TlsFolder.Length > 0 ? "https" : "http")}://{address}",
                    }),
            HttpRequest = new ForwarderRequestConfig
            {
                Version = HttpVersion.Version20,
                VersionPolicy = HttpVersionPolicy.RequestVersionExact,
                ActivityTimeout = TimeSpan.FromMinutes(10),
            },
            HealthCheck = new HealthCheckConfig
            {
                Active = new ActiveHealthCheckConfig
                {
                    Enabled = options.AddressesOf(service) is not [var only] || !IPEndPoint.TryParse(only, out _),
                    Path = "/healthz",
                    Timeout = TimeSpan.FromSeconds(5),
                    Interval = TimeSpan.FromSeconds(2),
                },
            },
        }),
    ];

    public static void RefuseInternal(IEndpointRouteBuilder routes)
    {
        foreach (var rpc in ApiCatalog.Rpcs.Values.Where(rpc => rpc.Audience == Audience.Internal))
        {
            var refusal = new RefusalException(
                ErrorReason.NotAuthorized,
                $"{rpc.Method.Name} is only for the system's own services.").ToRpcException();
            routes.MapPost(rpc.Path, (HttpResponse response) => Failures.Reply(response, refusal));
        }
    }

    public static async Task ForwardAsync(HttpContext http, Func<Task> next)
    {
        // Only a user's token gets through, so even a leaked service credential is of no use from outside.
        if (!http.Request.Headers.Authorization.ToString().StartsWith("Bearer ", StringComparison.OrdinalIgnoreCase))
        {
            http.Request.Headers.Remove("Authorization");
        }

        var rpc = ApiCatalog.Rpcs[http.GetRouteModel().Config.RouteId];
        if (rpc.Owner is null
            && http.RequestServices.GetRequiredService<IProxyStateLookup>()
                .TryGetCluster(await NamedServiceAsync(http.Request, rpc), out var cluster))
        {
            http.ReassignProxyRequest(cluster);
        }

        await next();
        if (http.GetForwarderErrorFeature() is not null && !http.Response.HasStarted)
        {
            Failures.Reply(http.Response, Failures.Unavailable($"The {rpc.Owner ?? "named"} service"));
        }
    }

    /// <summary>Reads the <c>service</c> field of a request for a contract that every service serves.</summary>
    private static async Task<string> NamedServiceAsync(HttpRequest request, Rpc rpc)
    {
        request.EnableBuffering();
        var frame = new byte[LargestSharedRequest];
        var length = await request.Body.ReadAtLeastAsync(frame, frame.Length, throwOnEndOfStream: false);
        request.Body.Position = 0;
        try
        {
            var message = rpc.Method.InputType.Parser.ParseFrom(frame, FrameHeader, Math.Max(0, length - FrameHeader));
            return (string)message.Descriptor.FindFieldByName("service").Accessor.GetValue(message);
        }
        catch (InvalidProtocolBufferException)
        {
            return DefaultService;
        }
    }
}
