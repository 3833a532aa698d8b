using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Plm.Versioning.V1;

namespace Plm.Gateway.Rest;

/// <summary>Every public RPC over HTTP and JSON, at a route that its name gives.</summary>
internal sealed class RestRoutes(Peers peers, Limits limits)
{
    private const int ChunkSize = 64 * 1024;
    private const string DefaultService = "access";

    private static readonly TimeSpan LongestCall = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan LongestStream = TimeSpan.FromHours(12);

    public static IEnumerable<Rpc> All =>
        ApiCatalog.Rpcs.Values.Where(rpc => rpc.Audience != Audience.Internal)
            .OrderBy(rpc => rpc.Route, StringComparer.Ordinal);

    public static void Map(IEndpointRouteBuilder routes)
    {
        var rest = ActivatorUtilities.CreateInstance<RestRoutes>(routes.ServiceProvider);
        foreach (var rpc in All)
        {
            routes.MapMethods(rpc.Route, VerbsOf(rpc), (RequestDelegate)(http => rest.ServeAsync(rpc, http)))
                .DisableAntiforgery();
        }

        routes.Map("/v1/{**rest}", RefuseUnknownAsync).DisableAntiforgery();
    }

    public async Task ServeAsync(Rpc rpc, HttpContext http)
    {
        try
        {
            var request = await RestRequest.ReadAsync(rpc, http.Request, limits);
            var named = request.Descriptor.FindFieldByName("service")?.Accessor.GetValue(request) as string;
            var invoker = peers.ChannelTo(
                rpc.Owner ?? ApiCatalog.Services.FirstOrDefault(name => name == named)
                    ?? DefaultService).CreateCallInvoker();
            if (rpc.Method.IsClientStreaming)
            {
                using var upload = invoker.AsyncDuplexStreamingCall(
                    MethodOf(rpc, MethodType.DuplexStreaming), null, OptionsOf(rpc, http));
                await SendAsync(upload.RequestStream, request, http.Request.Body);
                await RestResponse.WriteAsync(rpc, request, upload.ResponseStream, http.Response);
            }
            else
            {
                using var call = invoker.AsyncServerStreamingCall(
                    MethodOf(rpc, MethodType.ServerStreaming), null, OptionsOf(rpc, http), request);
                await RestResponse.WriteAsync(rpc, request, call.ResponseStream, http.Response);
            }
        }
        catch (Exception failure) when (Failures.Translate(failure) is { } refusal)
        {
            await RestResponse.FailAsync(rpc, http, refusal);
        }
    }

    private static string[] VerbsOf(Rpc rpc) => rpc.IsRead ? ["GET", "POST"] : ["POST"];

    private static Task RefuseUnknownAsync(HttpContext http)
    {
        if (All.FirstOrDefault(rpc => http.Request.Path == rpc.Route) is not { } known)
        {
            var missing = new RefusalException(ErrorReason.NotFound, $"There is no route {http.Request.Path}.")
            {
                Remedy = "/openapi.json lists them all.",
            };
            return RestResponse.FailAsync(http.Response, missing.ToRpcException());
        }

        http.Response.Headers.Allow = string.Join(", ", VerbsOf(known));
        var misused = Refuse.Field("the method", string.Join(" or ", VerbsOf(known)), http.Request.Method);
        return RestResponse.FailAsync(http.Response, misused.ToRpcException(), StatusCodes.Status405MethodNotAllowed);
    }

    /// <summary>
    /// Only a bearer token is passed on, and never a cookie, so no other site can make a browser call this.
    /// </summary>
    private static CallOptions OptionsOf(Rpc rpc, HttpContext http)
    {
        var given = http.Request.Headers.Authorization.ToString();
        var isBearer = given.StartsWith("Bearer ", StringComparison.OrdinalIgnoreCase) && given.All(char.IsAscii);
        var streams = rpc.Method.IsClientStreaming || rpc.Method.IsServerStreaming;
        return new(
            isBearer ? [new("authorization", given)] : [], DateTime.UtcNow + (streams ? LongestStream : LongestCall),
            http.RequestAborted);
    }

    private static Method<IMessage, IMessage> MethodOf(Rpc rpc, MethodType type) => new(
        type, rpc.Method.Service.FullName, rpc.Method.Name,
        MarshallerOf(rpc.Method.InputType), MarshallerOf(rpc.Method.OutputType));

    private static Marshaller<IMessage> MarshallerOf(MessageDescriptor type) =>
        Marshallers.Create(message => message.ToByteArray(), type.Parser.ParseFrom);

    private static async Task SendAsync(IClientStreamWriter<IMessage> stream, IMessage first, Stream bytes)
    {
        try
        {
            await stream.WriteAsync(first);
            var buffer = new byte[ChunkSize];
            while (await bytes.ReadAsync(buffer) is > 0 and var length)
            {
                await stream.WriteAsync(new UploadFileRequest { Data = ByteString.CopyFrom(buffer, 0, length) });
            }

            await stream.CompleteAsync();
        }
        catch (Exception failure) when (failure is RpcException or InvalidOperationException or HttpIOException)
        {
            // The call has already ended, and reading its answer says how.
        }
    }
}
