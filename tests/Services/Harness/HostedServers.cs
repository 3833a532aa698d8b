[assembly: AssemblyFixture(typeof(HostedServers))]
[assembly: CollectionBehavior(MaxParallelThreads = 4)]

namespace Plm.Tests.Harness;

/// <summary>The tests of the services share one host, inside their own process.</summary>
public sealed class HostedServers : Servers
{
    protected override Task<Server> StartAsync(Serving serving) => serving == Serving.OneProcess
        ? Server.HostAsync(new Workspace())
        : throw new InvalidOperationException("A test that needs a cluster belongs in tests/System.");
}
