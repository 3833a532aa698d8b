using Google.Protobuf;
using Grpc.Core;
using Grpc.Core.Interceptors;

namespace Plm.Client;

internal sealed class CallDefaults(string token) : Interceptor
{
    private static readonly TimeSpan LongestCall = TimeSpan.FromMinutes(10);

    public override TResponse BlockingUnaryCall<TRequest, TResponse>(
        TRequest request, ClientInterceptorContext<TRequest, TResponse> context,
        BlockingUnaryCallContinuation<TRequest, TResponse> continuation)
    {
        try
        {
            return continuation(WithRequestId(request), Complete(context));
        }
        catch (RpcException failure)
        {
            throw new PlmException(failure);
        }
    }

    public override AsyncUnaryCall<TResponse> AsyncUnaryCall<TRequest, TResponse>(
        TRequest request, ClientInterceptorContext<TRequest, TResponse> context,
        AsyncUnaryCallContinuation<TRequest, TResponse> continuation)
    {
        var call = continuation(WithRequestId(request), Complete(context));
        return new(
            PlmException.WrapAsync(call.ResponseAsync), call.ResponseHeadersAsync, call.GetStatus, call.GetTrailers,
            call.Dispose);
    }

    public override AsyncServerStreamingCall<TResponse> AsyncServerStreamingCall<TRequest, TResponse>(
        TRequest request, ClientInterceptorContext<TRequest, TResponse> context,
        AsyncServerStreamingCallContinuation<TRequest, TResponse> continuation)
    {
        var call = continuation(WithRequestId(request), Complete(context));
        return new(
            new TypedReader<TResponse>(call.ResponseStream), call.ResponseHeadersAsync, call.GetStatus,
            call.GetTrailers, call.Dispose);
    }

    public override AsyncClientStreamingCall<TRequest, TResponse> AsyncClientStreamingCall<TRequest, TResponse>(
        ClientInterceptorContext<TRequest, TResponse> context,
        AsyncClientStreamingCallContinuation<TRequest, TResponse> continuation)
    {
        var call = continuation(Complete(context));
        return new(
            call.RequestStream, PlmException.WrapAsync(call.ResponseAsync), call.ResponseHeadersAsync, call.GetStatus,
            call.GetTrailers, call.Dispose);
    }

    /// <summary>Sets it on a copy, or sending the caller's message twice would count as one request.</summary>
    private static T WithRequestId<T>(T request)
    {
        if (request is not IMessage message
            || message.Descriptor.FindFieldByName("request_id")?.Accessor is not { } field
            || field.GetValue(message) is not "")
        {
            return request;
        }

        var copy = ((IDeepCloneable<T>)request).Clone();
        field.SetValue((IMessage)copy!, Guid.NewGuid().ToString());
        return copy;
    }

    private ClientInterceptorContext<TRequest, TResponse> Complete<TRequest, TResponse>(
        ClientInterceptorContext<TRequest, TResponse> context)
        where TRequest : class
        where TResponse : class
    {
        Metadata headers = [.. context.Options.Headers ?? []];
        if (token.Length > 0)
        {
            headers.Add("authorization", $"Bearer {token}");
        }

        var options = context.Options.WithHeaders(headers)
            .WithDeadline(context.Options.Deadline ?? DateTime.UtcNow + LongestCall);
        return new(context.Method, context.Host, options);
    }

    private sealed class TypedReader<T>(IAsyncStreamReader<T> reader) : IAsyncStreamReader<T>
    {
        public T Current => reader.Current;

        public Task<bool> MoveNext(CancellationToken cancellationToken) =>
            PlmException.WrapAsync(reader.MoveNext(cancellationToken));
    }
}
