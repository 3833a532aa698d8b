using Grpc.Core;
using Grpc.Core.Interceptors;
using Plm.Platform.Events;
using Plm.Platform.Telemetry;
using Serilog;

namespace Plm.Platform.Hosting;

/// <summary>Gives every failure its status and details, and logs the refusals that are audited.</summary>
internal sealed class RefusalInterceptor(Database database, ILogger log) : Interceptor
{
    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation)
    {
        try
        {
            return await continuation(request, context);
        }
        catch (Exception failure)
        {
            throw Metrics.CountRefusal(await AnswerAsync(failure, context));
        }
    }

    public override async Task<TResponse> ClientStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        ServerCallContext context,
        ClientStreamingServerMethod<TRequest, TResponse> continuation)
    {
        try
        {
            return await continuation(requestStream, context);
        }
        catch (Exception failure)
        {
            throw Metrics.CountRefusal(await AnswerAsync(failure, context));
        }
    }

    public override async Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation)
    {
        try
        {
            await continuation(request, responseStream, context);
        }
        catch (Exception failure)
        {
            throw Metrics.CountRefusal(await AnswerAsync(failure, context));
        }
    }

    private async Task<RpcException> AnswerAsync(Exception failure, ServerCallContext context)
    {
        if (failure is RefusalException { Audit: { } audit })
        {
            await AuditAsync(audit, Call.Of(context));
        }

        if (Failures.Translate(failure) is { } refusal)
        {
            return refusal;
        }

        if (context.CancellationToken.IsCancellationRequested)
        {
            return new RpcException(Status.DefaultCancelled);
        }

        log.Error(failure, "{Method} failed", context.Method);
        return new RefusalException(ErrorReason.Unspecified, "The service failed. Its log says why.").ToRpcException();
    }

    private async Task AuditAsync(Event audit, Call call)
    {
        try
        {
            // The caller must not escape the audit by hanging up.
            await database.WriteAsync(
                Call.System(call.User, CancellationToken.None),
                session => session.LogAsync(audit.Name, audit.Subjects, audit.Details));
        }
        catch (Exception failure) when (Failures.IsTransient(failure))
        {
            log.Error(failure, "Could not log {Event} for {User}", audit.Name, call.User);
        }
    }
}
