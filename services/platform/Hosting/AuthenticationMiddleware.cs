using System.Diagnostics;
using Grpc.AspNetCore.Server;
using Microsoft.AspNetCore.Http;
using Plm.Access.V1;
using Plm.Platform.Telemetry;

namespace Plm.Platform.Hosting;

/// <summary>Holds each RPC to the audience in its descriptor, before its request is even read.</summary>
internal sealed class AuthenticationMiddleware(
    RequestDelegate next, Authenticator authenticate, Secrets secrets, Limits limits, MemoryBudget budget)
{
    // A request is held as it came, and again as a message.
    private const int CopiesOfRequest = 2;

    private int _userCalls;

    public async Task InvokeAsync(HttpContext http)
    {
        // The endpoint's name counts and not the path, which routing matches in any case.
        var method = http.GetEndpoint()?.Metadata.GetMetadata<GrpcMethodMetadata>()?.Method;
        if (method is null || method.ServiceName == "grpc.health.v1.Health")
        {
            await next(http);
            return;
        }

        // Our own services' calls finish work that was already let in, so only users' calls are shed.
        var authorization = $"{http.Request.Headers.Authorization}";
        var isUser = !Secrets.AreEqual(authorization, $"Service {secrets.ServiceCredential}");
        var userCalls = isUser ? Interlocked.Increment(ref _userCalls) : 0;
        var started = Stopwatch.GetTimestamp();
        try
        {
            if (isUser && userCalls > limits.CallsAtOnce)
            {
                throw Busy();
            }

            var call = await AdmitAsync(ApiCatalog.Rpcs[method.FullName], http);

            var isFromService = Peers.IsFromService(http.Request.Headers, secrets);
            using var memory = isFromService ? budget.OpenForService() : budget.Open();

            // An anonymous call is small, whatever it announces, and must not be able to claim the budget.
            if (call.Token.Length > 0 && !isFromService)
            {
                memory.Take(CopiesOfRequest * await RequestSize.PeekAsync(http));
            }

            http.Features.Set(call with { Memory = memory });
            await next(http);
        }
        catch (Exception failure) when (!http.Response.HasStarted && Failures.Translate(failure) is { } refusal)
        {
            Metrics.CountRefusal(refusal);
            Failures.Reply(http.Response, refusal);
        }
        finally
        {
            if (isUser)
            {
                Interlocked.Decrement(ref _userCalls);
            }

            Metrics.RecordCall(method.FullName, Stopwatch.GetElapsedTime(started));
        }
    }

    private RefusalException Busy() =>
        new(ErrorReason.Unavailable, $"The service is busy: the limit CallsAtOnce is {limits.CallsAtOnce}.")
        {
            Remedy = "Try again.",
        };

    private async Task<Call> AdmitAsync(Rpc rpc, HttpContext http)
    {
        if (rpc.Audience == Audience.Anonymous)
        {
            return new Call { User = "" };
        }

        switch (http.Request.Headers.Authorization.ToString().Split(' ', 2, StringSplitOptions.TrimEntries))
        {
            case ["Service", var credential] when Secrets.AreEqual(credential, secrets.ServiceCredential):
                var actor = http.Request.Headers[Peers.ActorHeader].ToString();
                return Call.System(actor.Length > 0 ? actor : Call.SystemUser, CancellationToken.None);
            case [var scheme, var token] when scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase):
                return AdmitUser(rpc, token, await authenticate(token, http.RequestAborted));
            default:
                throw new RefusalException(ErrorReason.NotSignedIn, "The call carries no token.")
                {
                    Remedy = "Sign in, or send an API token.",
                };
        }
    }

    private static Call AdmitUser(Rpc rpc, string token, AuthenticateResponse identity)
    {
        var obstacle = rpc switch
        {
            { Audience: Audience.Internal } => "is only for the system's own services",
            { Audience: Audience.Administrators } when !identity.Administrator => "is only for administrators",

            // Whoever holds a token may always give it up.
            { IsRead: false, Method.Name: not "SignOut" } when identity.ReadOnly =>
                "writes, and the token is read-only",
            _ => null,
        };
        if (obstacle is not null)
        {
            throw new RefusalException(ErrorReason.NotAuthorized, $"{rpc.Method.Name} {obstacle}.");
        }

        return new Call
        {
            User = identity.User,
            IsAdministrator = identity.Administrator,
            IsOutsider = identity.Outsider,
            PolicyRevision = identity.PolicyRevision,
            Token = token,
        };
    }
}
