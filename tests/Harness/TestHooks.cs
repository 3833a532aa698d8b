using System.Collections.Concurrent;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Plm.Hooks.V1;
using Plm.Platform.Hosting;
using Plm.Standalone;
using WebHost = Plm.Platform.Hosting.WebHost;

namespace Plm.Tests.Harness;

/// <summary>A customer's action and delegate on loopback.</summary>
public sealed class TestHooks : IAsyncDisposable
{
    private WebApplication _host;

    public string Address { get; private set; }

    public ConcurrentQueue<RunActionRequest> Actions { get; } = new();

    public ConcurrentQueue<DecideRequest> Decisions { get; } = new();

    public Func<RunActionRequest, Task<RunActionResponse>> Act { get; set; } = _ =>
        Task.FromResult(new RunActionResponse());

    public Func<DecideRequest, DecideResponse> Decide { get; set; } = _ => new();

    public static async Task<TestHooks> StartAsync()
    {
        var port = Ports.Pick();
        var hooks = new TestHooks { Address = $"http://127.0.0.1:{port}" };
        var builder = WebHost.CreateBuilder("hooks", new PlmOptions { GrpcPort = port });
        builder.Services.AddSingleton(hooks).AddGrpc();
        hooks._host = builder.Build();
        hooks._host.MapGrpcService<ActionFace>();
        hooks._host.MapGrpcService<DelegateFace>();
        await hooks._host.StartAsync();
        return hooks;
    }

    public async ValueTask DisposeAsync()
    {
        await _host.StopAsync();
        await _host.DisposeAsync();
    }

    public sealed class ActionFace(TestHooks hooks) : ActionService.ActionServiceBase
    {
        public override Task<RunActionResponse> RunAction(RunActionRequest request, ServerCallContext context)
        {
            hooks.Actions.Enqueue(request);
            return hooks.Act(request);
        }
    }

    public sealed class DelegateFace(TestHooks hooks) : DelegateService.DelegateServiceBase
    {
        public override Task<DecideResponse> Decide(DecideRequest request, ServerCallContext context)
        {
            hooks.Decisions.Enqueue(request);
            return Task.FromResult(hooks.Decide(request));
        }
    }
}
