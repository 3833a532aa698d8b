[assembly: AssemblyFixture(typeof(RealServers))]
[assembly: CollectionBehavior(MaxParallelThreads = 3)]

namespace Plm.Tests.Harness;

/// <summary>The tests of the system share two runs of <c>plm serve</c>. The cluster has two replicas.</summary>
public sealed class RealServers : Servers
{
    protected override Task<Server> StartAsync(Serving serving) => serving == Serving.OneProcess
        ? Server.StartAsync(new Workspace())
        : Server.StartAsync(new Workspace(), "--cluster", "--replicas", "2");
}

/// <summary>For tests that start a cluster of their own. Several starts at once would starve each other.</summary>
[CollectionDefinition]
public sealed class OwnCluster;
