[assembly: AssemblyFixture(typeof(HostedServers))]
[assembly: CollectionBehavior(MaxParallelThreads = 4)]

namespace Plm.Tests.Harness;

/// <summary>The tests of the services share one host, inside their own process.</summary>
public sealed class HostedServers : Servers
{
    protected override async Task<Server> StartAsync(Serving serving)
    {
        Assert.True(serving == Serving.OneProcess, "A test that needs a cluster belongs in tests/System.");
        var server = await Server.HostAsync(new Workspace());

        // Nothing here kills PostgreSQL, so a commit need not wait for the disk.
        await server.QueryAsync("ALTER SYSTEM SET fsync = off");
        await server.QueryAsync("SELECT pg_reload_conf()");
        return server;
    }
}
