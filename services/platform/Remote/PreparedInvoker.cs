using Grpc.Core;

namespace Plm.Platform.Remote;

/// <summary>Picks the channel and the options anew for each call.</summary>
internal sealed class PreparedInvoker(Func<IMethod, CallInvoker> route, Func<CallOptions, CallOptions> prepare)
    : CallInvoker
{
    public override TResponse BlockingUnaryCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method, string? host, CallOptions options, TRequest request) =>
        route(method).BlockingUnaryCall(method, host, prepare(options), request);

    public override AsyncUnaryCall<TResponse> AsyncUnaryCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method, string? host, CallOptions options, TRequest request) =>
        route(method).AsyncUnaryCall(method, host, prepare(options), request);

    public override AsyncServerStreamingCall<TResponse> AsyncServerStreamingCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method, string? host, CallOptions options, TRequest request) =>
        route(method).AsyncServerStreamingCall(method, host, prepare(options), request);

    public override AsyncClientStreamingCall<TRequest, TResponse> AsyncClientStreamingCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method, string? host, CallOptions options) =>
        route(method).AsyncClientStreamingCall(method, host, prepare(options));

    public override AsyncDuplexStreamingCall<TRequest, TResponse> AsyncDuplexStreamingCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method, string? host, CallOptions options) =>
        route(method).AsyncDuplexStreamingCall(method, host, prepare(options));
}
