namespace Plm.Tests.Guarantees;

/// <summary>A server of its own with low limits and a small heap, for tests that would harm a shared one.</summary>
public sealed class CappedServer : IAsyncLifetime
{
    public Server Server { get; private set; }

    public async ValueTask InitializeAsync()
    {
        var settings = new Dictionary<string, int>
        {
            ["ImportLines"] = 50,
            ["ImportBytes"] = 5000,
            ["ObjectsPerCall"] = 60,
            ["Levels"] = 5,
            ["ExpansionRows"] = 15,
            ["FileBytes"] = 1000,
            ["ConfigurationBytes"] = 2_000_000,
            ["AutomaticSteps"] = 10,
            ["CallsAtOnce"] = 8,
        }.ToDictionary(limit => $"Plm__Limits__{limit.Key}", limit => $"{limit.Value}");
        settings["DOTNET_GCHeapHardLimit"] = "0x30000000";
        Server = await Server.StartAsync(new Workspace { Settings = settings });
    }

    public async ValueTask DisposeAsync()
    {
        await Server.DisposeAsync();
        Server.Workspace.Dispose();
    }
}

[CollectionDefinition]
public sealed class Capped : ICollectionFixture<CappedServer>;
