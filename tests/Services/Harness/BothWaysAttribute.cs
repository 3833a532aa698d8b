using System.Reflection;
using Xunit.Sdk;
using Xunit.v3;

namespace Plm.Tests.Harness;

/// <summary>
/// Runs a test on one process and on a cluster. The tests of the services have no cluster, so <c>ClusterTests</c>,
/// among those of the system, runs that half for them.
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class BothWaysAttribute : DataAttribute
{
    public override ValueTask<IReadOnlyCollection<ITheoryDataRow>> GetData(
        MethodInfo testMethod, DisposalTracker disposalTracker) =>
        testMethod.DeclaringType.Assembly == typeof(HostedServers).Assembly
            ? new([new TheoryDataRow(Serving.OneProcess)])
            : new([new TheoryDataRow(Serving.OneProcess), new TheoryDataRow(Serving.Cluster)]);

    public override bool SupportsDiscoveryEnumeration() => true;
}
