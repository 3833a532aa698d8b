using Grpc.AspNetCore.Server;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace Plm.Platform.Hosting;

/// <summary>
/// A release passes between the services in one message, however many parts it has. gRPC bounds messages for a whole
/// API and not for a caller, so where that bound is lifted, users are held to it here.
/// </summary>
public static class LargeMessages
{
    internal const int UsualBytes = 64 * 1024 * 1024;

    /// <summary>For an API whose calls each take one message, and no stream of them.</summary>
    public static IServiceCollection AcceptLargeMessagesFromServices<TApi>(this IServiceCollection services)
        where TApi : class
    {
        services.AddGrpc().AddServiceOptions<TApi>(grpc => grpc.MaxReceiveMessageSize = int.MaxValue);
        return services.AddSingleton(new Lifted(typeof(TApi)));
    }

    internal static RequestDelegate BoundForUsers(IServiceProvider services, RequestDelegate next)
    {
        var lifted = services.GetServices<Lifted>().Select(one => one.Api).ToHashSet();
        var secrets = services.GetRequiredService<Secrets>();
        return async http =>
        {
            if (http.GetEndpoint()?.Metadata.GetMetadata<GrpcMethodMetadata>() is { } method
                && lifted.Contains(method.ServiceType)
                && !Peers.IsFromService(http.Request.Headers, secrets)
                && await RequestSize.PeekAsync(http) > UsualBytes)
            {
                const string Text = "Received message exceeds the maximum configured message size.";
                Failures.Reply(http.Response, new RpcException(new(StatusCode.ResourceExhausted, Text)));
                return;
            }

            await next(http);
        };
    }

    private sealed record Lifted(Type Api);
}
