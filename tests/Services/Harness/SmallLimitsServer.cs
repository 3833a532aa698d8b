namespace Plm.Tests.Harness;

/// <summary>An empty system whose limits a few objects pass.</summary>
public sealed class SmallLimitsServer : IAsyncLifetime
{
    public const int ObjectsPerCall = 6;
    public const int Levels = 4;

    public Server Server { get; private set; }

    public async ValueTask InitializeAsync()
    {
        var shared = await Servers.GetAsync(Serving.OneProcess);
        Server = await Server.HostAsync(new Workspace(), new()
        {
            Database = await shared.CreateDatabaseAsync(),
            Limits = new() { ObjectsPerCall = ObjectsPerCall, Levels = Levels },
        });
    }

    public async ValueTask DisposeAsync()
    {
        await Server.DisposeAsync();
        Server.Workspace.Dispose();
    }
}
