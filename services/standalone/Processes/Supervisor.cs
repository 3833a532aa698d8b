using Plm.Standalone.Local;

namespace Plm.Standalone.Processes;

/// <summary>Owns all that a server has started, and stops it in the opposite order.</summary>
internal sealed class Supervisor(DataFolder folder, Action<string> report, CancellationToken cancellation)
    : IAsyncDisposable
{
    private readonly Stack<Func<Task>> _stops = [];

    public DataFolder Folder { get; } = folder;

    public CancellationToken Cancellation { get; } = cancellation;

    public void OnStop(Func<Task> stop) => _stops.Push(stop);

    public void OnStop(Action stop) => _stops.Push(() =>
    {
        stop();
        return Task.CompletedTask;
    });

    /// <summary>Starts servers side by side, and waits until all are ready. They also stop side by side.</summary>
    public Task StartAsync(params IEnumerable<(Launch Launch, Func<Task<bool>> IsReady)> servers)
    {
        var children = servers.Column(server => (Process: new ChildProcess(server.Launch, Folder), server.IsReady));
        OnStop(() => Task.WhenAll(children.Select(child => child.Process.DisposeAsync().AsTask())));
        return Task.WhenAll(
            children.Select(child => child.Process.SuperviseAsync(child.IsReady, report, Cancellation)));
    }

    public Task StartAsync(Launch launch, int port) =>
        StartAsync((launch, () => Ports.AcceptsAsync(port, Cancellation)));

    public async ValueTask DisposeAsync()
    {
        while (_stops.TryPop(out var stop))
        {
            try
            {
                await stop();
            }
            catch (Exception failure)
            {
                report($"Something did not stop cleanly: {failure.Message}");
            }
        }
    }
}
