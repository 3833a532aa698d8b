using Google.Protobuf;
using Grpc.Core;
using Grpc.Core.Interceptors;

namespace Plm.Platform.Hosting;

/// <summary>Gives a call the correlation id of the write that it is a step of, or else one of its own.</summary>
internal sealed class CorrelationInterceptor : Interceptor
{
    public override Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation)
    {
        Correlate(request, context);
        return continuation(request, context);
    }

    public override Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation)
    {
        Correlate(request, context);
        return continuation(request, responseStream, context);
    }

    private static void Correlate(object request, ServerCallContext context)
    {
        var http = context.GetHttpContext();
        if (http.Features.Get<Call>() is { } call && request is IMessage message)
        {
            var inherited = Correlations.Parse(http.Request.Headers[Correlations.Header]);
            http.Features.Set(call with { Correlation = inherited ?? Correlations.Of(call.User, message) });
        }
    }
}
