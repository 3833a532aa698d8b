using System.Net;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Plm.Hooks.V1;

namespace Plm.Hooks;

/// <summary>
/// Serves the hooks that it is given. One that throws has failed, and one that is not given is unimplemented.
/// </summary>
public sealed class HookServer : IAsyncDisposable
{
    private WebApplication? _host;

    /// <summary>Allows, vetoes or amends a write.</summary>
    public Func<GuardRequest, Task<GuardResponse>>? Guard { get; init; }

    /// <summary>Does a robot's work. It may be called again with the same idempotency key.</summary>
    public Func<RunActionRequest, Task<RunActionResponse>>? Action { get; init; }

    public Func<DecideRequest, Task<DecideResponse>>? Delegate { get; init; }

    /// <summary>What to register, once it has started.</summary>
    public string Address => _host?.Urls.Single() ?? throw new InvalidOperationException("It has not been started.");

    /// <summary>Listens without TLS, by default on a free port of loopback.</summary>
    public async Task StartAsync(IPEndPoint? endPoint = null)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
            kestrel.Listen(endPoint ?? new(IPAddress.Loopback, 0), port => port.Protocols = HttpProtocols.Http2));
        builder.Services.AddSingleton(this).AddRouting().AddGrpc(grpc =>
        {
            grpc.MaxReceiveMessageSize = null;
            grpc.EnableDetailedErrors = true;
        });
        _host = builder.Build();
        _host.MapGrpcService<GuardFace>();
        _host.MapGrpcService<ActionFace>();
        _host.MapGrpcService<DelegateFace>();
        await _host.StartAsync();
    }

    /// <summary>Returns on Ctrl-C or SIGTERM.</summary>
    public Task WaitAsync() =>
        Microsoft.Extensions.Hosting.HostingAbstractionsHostExtensions.WaitForShutdownAsync(_host!);

    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref _host, null) is { } host)
        {
            await host.StopAsync();
            await host.DisposeAsync();
        }
    }

    private sealed class GuardFace(HookServer hooks) : GuardService.GuardServiceBase
    {
        public override Task<GuardResponse> Guard(GuardRequest request, ServerCallContext context) =>
            hooks.Guard?.Invoke(request) ?? base.Guard(request, context);
    }

    private sealed class ActionFace(HookServer hooks) : ActionService.ActionServiceBase
    {
        public override Task<RunActionResponse> RunAction(RunActionRequest request, ServerCallContext context) =>
            hooks.Action?.Invoke(request) ?? base.RunAction(request, context);
    }

    private sealed class DelegateFace(HookServer hooks) : DelegateService.DelegateServiceBase
    {
        public override Task<DecideResponse> Decide(DecideRequest request, ServerCallContext context) =>
            hooks.Delegate?.Invoke(request) ?? base.Decide(request, context);
    }
}
