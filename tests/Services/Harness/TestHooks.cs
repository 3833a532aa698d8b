using System.Collections.Concurrent;
using Plm.Hooks;
using Plm.Hooks.V1;

namespace Plm.Tests.Harness;

/// <summary>A customer's action and delegate on loopback.</summary>
public sealed class TestHooks : IAsyncDisposable
{
    private HookServer _server;

    public string Address => _server.Address;

    public ConcurrentQueue<RunActionRequest> Actions { get; } = new();

    public ConcurrentQueue<DecideRequest> Decisions { get; } = new();

    public Func<RunActionRequest, Task<RunActionResponse>> OnAction { get; set; } = _ =>
        Task.FromResult(new RunActionResponse());

    public Func<DecideRequest, DecideResponse> Decide { get; set; } = _ => new();

    public static async Task<TestHooks> StartAsync()
    {
        var hooks = new TestHooks();
        hooks._server = new()
        {
            Action = request =>
            {
                hooks.Actions.Enqueue(request);
                return hooks.OnAction(request);
            },
            Delegate = request =>
            {
                hooks.Decisions.Enqueue(request);
                return Task.FromResult(hooks.Decide(request));
            },
        };
        await hooks._server.StartAsync();
        return hooks;
    }

    public ValueTask DisposeAsync() => _server.DisposeAsync();
}
