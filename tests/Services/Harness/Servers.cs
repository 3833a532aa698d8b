namespace Plm.Tests.Harness;

public enum Serving
{
    OneProcess,
    Cluster,
}

/// <summary>
/// The servers that a project's tests share, each started when first needed. The project's assembly fixture derives
/// from this class, and says how to start them.
/// </summary>
public abstract class Servers : IAsyncDisposable
{
    private static Dictionary<Serving, Lazy<Task<Server>>> _shared;

    protected Servers() => _shared = Enum.GetValues<Serving>()
        .ToDictionary(serving => serving, serving => new Lazy<Task<Server>>(() => StartAsync(serving)));

    public static Task<Server> GetAsync(Serving serving) => _shared[serving].Value;

    public async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        foreach (var started in _shared.Values.Where(
            one => one is { IsValueCreated: true, Value.IsCompletedSuccessfully: true }))
        {
            var server = await started.Value;
            await server.DisposeAsync();
            var logs = Directory.GetFiles(server.Workspace.Folder["logs"]).Select(File.ReadAllText);
            logs.Where(log => log.Contains(" ERR ", StringComparison.Ordinal)).ToList()
                .ForEach(Console.Error.WriteLine);
            server.Workspace.Dispose();
        }
    }

    protected abstract Task<Server> StartAsync(Serving serving);
}
