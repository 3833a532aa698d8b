using System.Collections.Concurrent;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Plm.Hooks.V1;
using Plm.Platform.Hosting;
using Plm.Platform.Settings;
using Plm.Standalone.Local;

namespace Plm.Tests.Harness;

/// <summary>A customer's guard on loopback, which looks only at one scene's writes.</summary>
public sealed class TestGuard(Scene scene, string service) : GuardService.GuardServiceBase, IAsyncDisposable
{
    public ConcurrentQueue<GuardRequest> Requests { get; } = new();

    public ConcurrentBag<string> HeaderNames { get; } = [];

    public Func<GuardRequest, GuardResponse> Answer { get; set; } = _ => new();

    public static async Task<TestGuard> StartAsync(Scene scene, string service, params string[] events)
    {
        var (guard, port) = (new TestGuard(scene, service), Ports.Pick());
        var builder = WebHost.CreateBuilder("guard", new PlmOptions { GrpcPort = port });
        builder.Services.AddSingleton(guard).AddGrpc();
        var host = builder.Build();
        host.MapGrpcService<TestGuard>();
        await host.StartAsync();
        await scene.Admin.Guards.SetGuardAsync(new()
        {
            Service = service,
            Guard = new()
            {
                Name = scene.Prefix.Replace('-', '_'),
                Address = $"http://127.0.0.1:{port}",
                Events = { events },
                DeadlineMs = 30_000,
            },
        });
        return guard;
    }

    public override Task<GuardResponse> Guard(GuardRequest request, ServerCallContext context)
    {
        if (!request.Objects.Any(one => one.Subject.Number.Contains(scene.Prefix, StringComparison.Ordinal)))
        {
            return Task.FromResult(new GuardResponse());
        }

        Requests.Enqueue(request);
        context.RequestHeaders.ToList().ForEach(header => HeaderNames.Add(header.Key));
        return Task.FromResult(Answer(request));
    }

    /// <summary>It goes on listening, for other tests' writes that have already read the list of guards.</summary>
    public async ValueTask DisposeAsync() =>
        await scene.Admin.Guards.DeleteGuardAsync(new() { Service = service, Name = scene.Prefix.Replace('-', '_') });
}
