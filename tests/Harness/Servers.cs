using System.Reflection;
using Xunit.Sdk;
using Xunit.v3;

[assembly: AssemblyFixture(typeof(Servers))]
[assembly: System.Runtime.Versioning.SupportedOSPlatform("linux")]

namespace Plm.Tests.Harness;

public enum Serving
{
    OneProcess,
    Cluster,
}

/// <summary>Runs a test against both ways of serving.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class BothWaysAttribute : DataAttribute
{
    public override ValueTask<IReadOnlyCollection<ITheoryDataRow>> GetData(
        MethodInfo testMethod, DisposalTracker disposalTracker) =>
        new([new TheoryDataRow(Serving.OneProcess), new TheoryDataRow(Serving.Cluster)]);

    public override bool SupportsDiscoveryEnumeration() => true;
}

/// <summary>For tests that disturb a shared server. They have both to themselves.</summary>
[CollectionDefinition]
public sealed class Alone;

/// <summary>For tests that start a cluster of their own. Several starts at once would starve each other.</summary>
[CollectionDefinition]
public sealed class OwnCluster;

/// <summary>The two servers that tests share, each started when first needed. The cluster has two replicas.</summary>
public sealed class Servers : IAsyncDisposable
{
    private static readonly Dictionary<Serving, Lazy<Task<Server>>> Shared = new()
    {
        [Serving.OneProcess] = new(() => Server.StartAsync(new Workspace())),
        [Serving.Cluster] = new(() => Server.StartAsync(new Workspace(), "--cluster", "--replicas", "2")),
    };

    public static Task<Server> GetAsync(Serving serving) => Shared[serving].Value;

    public async ValueTask DisposeAsync()
    {
        foreach (var started in Shared.Values.Where(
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
}
