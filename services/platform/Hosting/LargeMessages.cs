using System.Buffers;
using System.Buffers.Binary;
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

    // A message starts with a byte that says whether it is compressed, and four that give its length.
    private const int PrefixBytes = 5;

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
                && await PeekLengthAsync(http) > UsualBytes)
            {
                const string Text = "Received message exceeds the maximum configured message size.";
                Failures.Reply(http.Response, new RpcException(new(StatusCode.ResourceExhausted, Text)));
                return;
            }

            await next(http);
        };
    }

    private static async Task<uint> PeekLengthAsync(HttpContext http)
    {
        var body = http.Request.BodyReader;
        var start = (await body.ReadAtLeastAsync(PrefixBytes, http.RequestAborted)).Buffer;
        var length = start.Length < PrefixBytes
            ? 0
            : BinaryPrimitives.ReadUInt32BigEndian(start.Slice(1, sizeof(uint)).ToArray());
        body.AdvanceTo(start.Start);
        return length;
    }

    private sealed record Lifted(Type Api);
}
